using FemCore;

namespace Plate;

/// <summary>The form of <see cref="ClampedPlate"/> with flat edges, in batches: the same results, in less time.</summary>
public static class BatchedPlate
{
    /// <summary>The form for a space of a given degree.</summary>
    public static Form Create(int degree, Func<MeshPoint, double> load)
    {
        var cells = new CellOperator
        {
            Trial = JetParts.Hessian,
            Test = JetParts.Hessian,
            Flux = (point, in w, ref flux) => (flux.XX, flux.XY, flux.YY) = (w.XX, 2 * w.XY, w.YY),
            Load = (point, ref source) => source.Value = point.Evaluate(load),
        };
        return new Form
        {
            Cells = cells.Integrand,
            InteriorFacets = Facets(degree, shareOfEachSide: 0.5).Integrand,
            BoundaryFacets = Facets(degree, shareOfEachSide: 1).Integrand,
            Kind = MatrixKind.SymmetricPositiveDefinite,
        };
    }

    private static FacetOperator Facets(int degree, double shareOfEachSide) =>
        new()
        {
            Trial = JetParts.Gradient | JetParts.Hessian,
            Test = JetParts.Gradient | JetParts.Hessian,
            Flux = (facet, in here, in there, ref onHere, ref onThere) =>
            {
                var normal = facet.Normal;
                var (xx, xy, yy) = (normal.X * normal.X, 2 * normal.X * normal.Y, normal.Y * normal.Y);
                var jump = normal.Dot(here.Gradient - there.Gradient);
                var moments = xx * (here.XX + there.XX) + xy * (here.XY + there.XY) + yy * (here.YY + there.YY);
                var penalty = 2 * degree * degree * facet.Length / Lanes.Min(facet.Here.CellArea, facet.There.CellArea);

                var onJump = penalty * jump - shareOfEachSide * moments;
                onHere.Gradient = onJump * normal;
                onThere.Gradient = -onJump * normal;

                var onMoment = -shareOfEachSide * jump;
                onHere.XX = onThere.XX = onMoment * xx;
                onHere.XY = onThere.XY = onMoment * xy;
                onHere.YY = onThere.YY = onMoment * yy;
            },
        };
}
