namespace Geodynamics;

/// <summary>One of our viscosity laws, written once for any kind of state.</summary>
internal interface IFormula
{
    /// <summary>The viscosity. In a group whose points need different branches, it is not a number.</summary>
    T Of<T, TState>(in TState state)
        where T : struct, IDual<T>
        where TState : struct, ILawState<T>;
}

/// <summary>
/// What stands behind the <see cref="Rheology"/> of one of our laws, and can also evaluate it for a group of points. A
/// user's law may stand anywhere among ours, and is called point by point.
/// </summary>
internal abstract class Law
{
    public static Rheology Of<TFormula>(TFormula formula)
        where TFormula : struct, IFormula => new Law<TFormula>(formula).At;

    public abstract QuadDual At(in GroupState state);
}

/// <inheritdoc/>
internal sealed class Law<TFormula>(TFormula formula) : Law
    where TFormula : struct, IFormula
{
    public TFormula Formula => formula;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dual At(MaterialState state) => formula.Of<Dual, PointState>(new PointState(state));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override QuadDual At(in GroupState state)
    {
        var viscosity = formula.Of<QuadDual, GroupState>(state);
        return viscosity.HasNaN ? state.PointByPoint(Pointwise) : viscosity;
    }

    private Rheology Pointwise => field ??= At;
}
