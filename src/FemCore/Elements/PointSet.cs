namespace FemCore;

/// <summary>Points of the reference triangle, with the bases that have been tabulated at them.</summary>
internal sealed class PointSet(Vector2D[] points)
{
    private const int Combinations = 2 * (int)JetParts.Hessian;

    private static readonly ConditionalWeakTable<IEnumerable<Vector2D>, PointSet> Known = [];

    private readonly BasisTable?[] tables = new BasisTable[LagrangeElement.Kinds];
    private LaneBasis?[]? inLanes;
    private PointSet? reversed;
    private ThirdDerivative[][]?[]? thirds;

    public Vector2D[] Points => points;

    public int Count => points.Length;

    /// <summary>The same points in the order in which the cell across a facet meets them.</summary>
    public PointSet Reversed => reversed ??= new PointSet([.. Enumerable.Reverse(points)]);

    /// <summary>The set of some points. Its tables are kept for as long as the same list of them lives.</summary>
    public static PointSet Of(IEnumerable<Vector2D> list)
    {
        Vector2D[] present = [.. list];
        var known = Known.GetValue(list, _ => new PointSet(present));
        return known.Points.AsSpan().SequenceEqual(present) ? known : new PointSet(present);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BasisTable Table(LagrangeElement element) => tables[element.Kind] ??= new BasisTable(element, points);

    public LaneBasis InLanes(LagrangeElement element, JetParts parts) =>
        (inLanes ??= new LaneBasis[LagrangeElement.Kinds * Combinations])[element.Kind * Combinations + (int)parts] ??=
            new LaneBasis(element, this, parts);

    /// <summary>The third derivatives of a basis, by point and then by function.</summary>
    public ThirdDerivative[][] Thirds(LagrangeElement element) =>
        (thirds ??= new ThirdDerivative[LagrangeElement.Kinds][][])[element.Kind] ??= Array.ConvertAll(
            points,
            element.ThirdDerivatives
        );
}
