namespace FemCore;

/// <summary>Points of the reference triangle, with the bases that have been tabulated at them.</summary>
internal sealed class PointSet(Vector2D[] points)
{
    private readonly BasisTable?[] tables = new BasisTable[LagrangeElement.Kinds];
    private PointSet? reversed;
    private ThirdDerivative[][]?[]? thirds;

    public Vector2D[] Points => points;

    public int Count => points.Length;

    /// <summary>The same points in the order in which the cell across a facet meets them.</summary>
    public PointSet Reversed => reversed ??= new PointSet([.. Enumerable.Reverse(points)]);

    public BasisTable Table(LagrangeElement element) => tables[element.Kind] ??= new BasisTable(element, points);

    /// <summary>The third derivatives of a basis, by point and then by function.</summary>
    public ThirdDerivative[][] Thirds(LagrangeElement element) =>
        (thirds ??= new ThirdDerivative[LagrangeElement.Kinds][][])[element.Kind] ??= Array.ConvertAll(
            points,
            element.ThirdDerivatives
        );
}
