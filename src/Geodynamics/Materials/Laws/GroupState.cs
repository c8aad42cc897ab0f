using System.Runtime.Intrinsics;

namespace Geodynamics;

/// <summary>The material at a group of a cell's points. It notes what is read, as a <see cref="MaterialState"/> does.</summary>
internal readonly struct GroupState(MaterialTable table, PointGroup points, QuadDual strainRate) : ILawState<QuadDual>
{
    public QuadDual Temperature
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(points.Value(table.ReadTemperature()));
    }

    public QuadDual Depth
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Vector256.Create(DepthAt(0), DepthAt(1), DepthAt(2), DepthAt(3)));
    }

    public QuadDual StrainRate
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => table.Laws.Readings.StrainRate(strainRate);
    }

    public QuadDual LithostaticPressure
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => table.Read(Input.LithostaticPressure) + new QuadDual(points.Value(table.Origin.LithostaticPressure));
    }

    public QuadDual CreepFactor
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => table.Laws.CreepFactor is { } factor ? Of(factor) : 1;
    }

    public bool IgnoresYield => table.IgnoresYield;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public QuadDual ShareOf(Composition composition) => new(points.Value(table.ReadComposition(composition)));

    /// <summary>A group knows no branch, so any law that could hold a further mixture takes the points one by one.</summary>
    public QuadDual OfPart(Rheology law, Composition composition, bool isInside) =>
        table.MayNestMixtures && law.Target is not Law<Formulas.Constant> ? double.NaN : Of(law);

    public bool IsIn(string region) => points.At(0).IsIn(region);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public QuadDual Of(Rheology law) => law.Target is Law own ? own.At(this) : PointByPoint(law);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public QuadDual Of(YieldLimit limit, QuadDual creep)
    {
        Span<Dual> found = stackalloc Dual[QuadDual.Count];
        for (var lane = 0; lane < found.Length; lane++)
            found[lane] = lane < points.Count ? limit(creep.At(lane), At(lane)) : found[0];
        return QuadDual.Of(found[0], found[1], found[2], found[3]);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public QuadDual Of(Func<MaterialState, double> quantity)
    {
        var count = points.Count;
        var first = quantity(At(0));
        return new QuadDual(
            Vector256.Create(
                first,
                count > 1 ? quantity(At(1)) : first,
                count > 2 ? quantity(At(2)) : first,
                count > 3 ? quantity(At(3)) : first
            )
        );
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public QuadDual PointByPoint(Rheology law)
    {
        var count = points.Count;
        var first = law(At(0));
        return QuadDual.Of(
            first,
            count > 1 ? law(At(1)) : first,
            count > 2 ? law(At(2)) : first,
            count > 3 ? law(At(3)) : first
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private MaterialState At(int lane) => new(table, points.At(lane), strainRate.At(lane));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DepthAt(int lane) => table.Layer.DepthAt(points.At(lane).Position);
}
