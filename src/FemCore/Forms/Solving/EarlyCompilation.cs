using System.Collections.Concurrent;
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

    private static readonly ConcurrentQueue<Type> Pending = new();
    private static int threads;

    private static bool IsOfUse => RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1;

    /// <summary>Compiles the kernels of some types, after those that are waiting.</summary>
    public static void Add(params ReadOnlySpan<Type> types)
    {
        if (!IsOfUse)
            return;
        foreach (var type in types)
            Pending.Enqueue(type);
        if (Interlocked.Exchange(ref threads, 1) == 0)
            new Thread(CompilePending) { IsBackground = true, Name = "FemCore compilation" }.UnsafeStart();
    }

    /// <summary>In the order in which a solve needs them.</summary>
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "It only queues work, on which nothing depends.")]
    internal static void Start() =>
        Add(
            typeof(CellSampler),
            typeof(Sampling),
            typeof(Field),
            typeof(Vectors),
            typeof(FieldSamples),
            typeof(PatternSweep),
            typeof(CompressedGraph),
            typeof(StraightCuts),
            typeof(NestedDissection),
            typeof(BatchLayout),
            typeof(BatchedPart),
            typeof(Batch),
            typeof(BatchMatrix),
            typeof(LaneFrame),
            typeof(CellOperator),
            typeof(LaneMatrix),
            typeof(MatrixLayout),
            typeof(FrontSources),
            typeof(Elimination),
            typeof(DiagonalTile),
            typeof(ExtendAdd),
            typeof(TypedFactors<double>),
            typeof(ManagedSolver),
            typeof(BatchResidual),
            typeof(BatchCells),
            typeof(BatchPoint),
            typeof(FacetOperator),
            typeof(FacetWalker),
            typeof(CellWalker),
            typeof(AndersonMixing)
        );

    private static void CompilePending()
    {
        // The first rule and the first element load MathNet, with its large table of Gauss points and its providers.
        Quadrature.OnSide(0, 1);
        LagrangeElement.OfDegree(1);
        while (Pending.TryDequeue(out var type))
            Compile(type);
        Volatile.Write(ref threads, 0);
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A method that was trimmed needs no code.")]
    private static void Compile(Type type)
    {
        var arguments = Array.ConvertAll(type.GenericTypeArguments, argument => argument.TypeHandle);
        foreach (var method in type.GetMethods(Declared))
        {
            var isKernel = (method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) != 0;
            if (isKernel && !method.ContainsGenericParameters)
                RuntimeHelpers.PrepareMethod(method.MethodHandle, arguments);
        }

        // The compiler puts lambdas into nested types.
        foreach (var nested in type.GetNestedTypes(BindingFlags.NonPublic))
            Compile(nested);
    }
}
