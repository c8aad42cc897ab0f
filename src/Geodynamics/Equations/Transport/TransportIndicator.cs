namespace Geodynamics;

/// <summary>
/// A cell's share of the squared error in ∫ k |∇T|², from the residual of the equation in it and the jump of the flux
/// across its sides (Melenk and Wohlmuth, 2001). Its size is its smallest height, across which a stretched cell
/// resolves a layer. A field that does not diffuse is judged by the jumps of its gradient alone (Kelly and others, 1983).
/// </summary>
internal sealed class TransportIndicator(TransportForm form, Field temperature)
{
    private readonly Mesh mesh = form.Space.Mesh;

    public double[] ByCell()
    {
        if (form.Open is not null)
            return mesh.IntegrateByCell(form.QuadratureDegree, inCells: null, facet =>
                facet.IsBoundary ? 0 : OnFacet(facet)
            );

        var misfits = mesh.Tabulate(form.QuadratureDegree, Misfit);
        var count = misfits.Length / mesh.Cells.Count;
        return mesh.IntegrateByCell(
            form.QuadratureDegree,
            point => SquaredSize(point) * misfits[point.Cell * count + point.Index],
            OnFacet
        );
    }

    /// <summary>The squared residual of the strong form, over the conductivity.</summary>
    private Lanes Misfit(BatchPoint point)
    {
        ref readonly var sum = ref form.At(point);
        ref readonly var jet = ref point.Jet(temperature, JetParts.Value | JetParts.Gradient | JetParts.Hessian);
        var excess = sum.Excess(jet.Value, jet.Gradient) + sum.Conductivity * form.Laplacian(point, jet);
        return form.Weight(point) * excess * excess / sum.Conductivity;
    }

    private double SquaredSize(MeshPoint point)
    {
        var (a, b, c) = mesh.Cells[point.Cell];
        var (first, second, third) = (mesh.Vertices[a], mesh.Vertices[b], mesh.Vertices[c]);
        var longest = Math.Max(
            (first - second).LengthSquared,
            Math.Max((second - third).LengthSquared, (third - first).LengthSquared)
        );
        return Math.Pow(2 * point.CellArea / form.Space.Degree, 2) / longest;
    }

    private double OnFacet(FacetPoint facet)
    {
        if (form.Boundary.IsHeld(facet.Facet))
            return 0;
        var here = form.Stiffness(facet.Here);
        var there = facet.IsBoundary ? 0 : form.Stiffness(facet.There);
        var beyond = facet.IsBoundary
            ? form.Boundary.Law(facet, form).Flux
            : there * temperature.Gradient(facet.There).Dot(facet.Normal);
        var jump = here * temperature.Gradient(facet.Here).Dot(facet.Normal) - beyond;
        var height = (facet.Here.CellArea + facet.There.CellArea) / facet.Length;
        return form.Weight(facet.Here) * height / form.Space.Degree * jump * jump / (here + there);
    }
}
