namespace Geodynamics;

/// <summary>
/// A cell's share of the squared error in ∫ k |∇T|², from the residual of the equation in it and the jump of the flux
/// across its sides (Melenk and Wohlmuth, 2001). Its size is its smallest height, across which a stretched cell
/// resolves a layer.
/// </summary>
internal sealed class HeatIndicator(HeatForm form, Field temperature)
{
    private readonly Mesh mesh = form.Space.Mesh;

    public double[] ByCell() => mesh.IntegrateByCell(form.QuadratureDegree, InCell, OnFacet);

    private double InCell(MeshPoint point)
    {
        HeatCoefficients.Sum(form.Terms, point, out var sum);
        var excess =
            sum.Excess(temperature.Value(point), temperature.Gradient(point))
            + sum.Conductivity * form.Laplacian(temperature, point);
        var (a, b, c) = mesh.Cells[point.Cell];
        var (first, second, third) = (mesh.Vertices[a], mesh.Vertices[b], mesh.Vertices[c]);
        var longest = Math.Max(
            (first - second).LengthSquared,
            Math.Max((second - third).LengthSquared, (third - first).LengthSquared)
        );
        return form.Weight(point)
            * Math.Pow(2 * point.CellArea * excess / form.Space.Degree, 2)
            / (longest * sum.Conductivity);
    }

    private double OnFacet(FacetPoint facet)
    {
        if (form.Boundary.IsHeld(facet.Facet))
            return 0;
        var here = form.Conductivity(facet.Here);
        var there = facet.IsBoundary ? 0 : form.Conductivity(facet.There);
        var beyond = facet.IsBoundary
            ? form.Boundary.Law(facet, form).Flux
            : there * temperature.Gradient(facet.There).Dot(facet.Normal);
        var jump = here * temperature.Gradient(facet.Here).Dot(facet.Normal) - beyond;
        var height = (facet.Here.CellArea + facet.There.CellArea) / facet.Length;
        return form.Weight(facet.Here) * height / form.Space.Degree * jump * jump / (here + there);
    }
}
