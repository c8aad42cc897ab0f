using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace FemCore;

/// <summary>
/// The kernels are compiled at run time, for the processor at hand, which takes a quarter of a small solve. So another
/// thread compiles them while the program still builds its model. It changes no result and no setting.
/// </summary>
internal static class EarlyCompilation
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly
        | BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static;

    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "It only queues work, on which nothing depends.")]
    internal static void Start()
    {
        if (RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1)
            new Thread(CompileKernels) { IsBackground = true, Name = "FemCore compilation" }.UnsafeStart();
    }

    /// <summary>In the order in which a solve needs them.</summary>
    private static void CompileKernels()
    {
        // The first rule loads MathNet and its large table of Gauss points.
        Quadrature.OnSide(0, 1);
        Compile(typeof(CellSampler));
        Compile(typeof(FieldSamples));
        Compile(typeof(PatternSweep));
        Compile(typeof(CompressedGraph));
        Compile(typeof(StraightCuts));
        Compile(typeof(NestedDissection));
        Compile(typeof(CellWalker));
        Compile(typeof(FacetWalker));
        Compile(typeof(ShapeTape));
        Compile(typeof(LocalMatrix));
        Compile(typeof(JetMap));
        Compile(typeof(StencilBasis));
        Compile(typeof(MatrixLayout));
        Compile(typeof(MatrixWorker));
        Compile(typeof(FrontSources));
        Compile(typeof(Elimination));
        Compile(typeof(DiagonalTile));
        Compile(typeof(ExtendAdd));
        Compile(typeof(TypedFactors<double>));
        Compile(typeof(ResidualWorker));
        Compile(typeof(LocalResidual));
        Compile(typeof(ResidualSlot));
        Compile(typeof(AndersonMixing));
    }

    private static void Compile(
        [DynamicallyAccessedMembers(
            DynamicallyAccessedMemberTypes.PublicMethods | DynamicallyAccessedMemberTypes.NonPublicMethods
        )]
            Type type
    )
    {
        var arguments = Array.ConvertAll(type.GenericTypeArguments, argument => argument.TypeHandle);
        foreach (var method in type.GetMethods(Declared))
        {
            if ((method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) != 0)
                RuntimeHelpers.PrepareMethod(method.MethodHandle, arguments);
        }
    }
}
