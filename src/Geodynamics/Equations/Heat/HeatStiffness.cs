namespace Geodynamics;

/// <summary>
/// Samples of the material's part in a heat matrix. Their ratios to those of the factors bound how much too stiff or
/// too soft the factors are.
/// </summary>
/// <param name="form">The form, with its medium.</param>
/// <param name="isUniform">Whether the cells' properties are known to be constant.</param>
internal sealed class HeatStiffness(HeatForm form, bool isUniform)
{
    private double[] InCells => field ??= isUniform ? [] : SampleCells();

    private double[] OnBoundary => field ??= SampleBoundary();

    public double LargestRatioTo(HeatStiffness other) =>
        Math.Max(LargestRatio(InCells, other.InCells), LargestRatioOnBoundaryTo(other));

    public double LargestRatioOnBoundaryTo(HeatStiffness other) => LargestRatio(OnBoundary, other.OnBoundary);

    private static double LargestRatio(double[] first, double[] second) =>
        first.Zip(second, (one, other) => Math.Max(one / other, other / one)).DefaultIfEmpty(1).Max();

    private double[] SampleCells()
    {
        var samples = new double[2 * form.Space.Mesh.Cells.Count];
        form.Space.Mesh.ForEachPoint([ReferenceTriangle.Centroid], point =>
        {
            samples[2 * point.Cell] = form.Medium.Conductivity(point);
            samples[2 * point.Cell + 1] = form.Medium.Capacity(point);
        });
        return samples;
    }

    /// <summary>An exchange matters only beside what the cell conducts.</summary>
    private double[] SampleBoundary()
    {
        var facets = form.Boundary.Exchanging;
        var count = Quadrature.OnSide(0, form.QuadratureDegree).Points.Count;
        var samples = new double[facets.Length * count];
        form.Space.Mesh.Integrate(facets, form.QuadratureDegree, facet =>
            samples[Array.BinarySearch(facets, facet.Facet) * count + facet.Here.Index] =
                form.Boundary.Law(facet, form.Medium).Exchange
                + form.Space.Degree * form.Medium.Conductivity(facet.Here) * facet.Length / facet.Here.CellArea
        );
        return samples;
    }
}
