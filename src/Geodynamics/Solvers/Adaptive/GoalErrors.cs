namespace Geodynamics;

/// <summary>
/// Each cell's share of the error in a functional: its own error times that of the functional's adjoint (Becker and
/// Rannacher, 2001). The kinks of the adjoint between cells stand for what its space cannot hold.
/// </summary>
internal static class GoalErrors
{
    public static double[] OfTransported(TransportSolution solution, Layer layer, Field adjoint) =>
        Products(solution.ErrorIndicators(), Kinks(adjoint, layer, solution.Form.Stiffness, order: 1));

    /// <summary>On the whole mesh.</summary>
    public static double[] OfFlow(StokesSolution flow, MaterialTable table, FlowDomain domain, Field adjoint)
    {
        // The energy of a stream function is in its second derivatives, and that of a velocity in its first.
        var kinks = adjoint.Components is [var x, var y, _]
            ? Vectors.AddTo(
                Kinks(x, table.Layer, flow.Viscosity, order: 1),
                Kinks(y, table.Layer, flow.Viscosity, order: 1)
            )
            : Kinks(adjoint, table.Layer, flow.Viscosity, order: 2);
        return domain.OnWhole(Products(flow.ErrorIndicators(), kinks));
    }

    private static double[] Products(IEnumerable<double> squares, IEnumerable<double> others) =>
        [.. squares.Zip(others, (square, other) => Math.Sqrt(square) * Math.Sqrt(other))];

    private static double[] Kinks(Field adjoint, Layer layer, Func<MeshPoint, double> stiffness, int order)
    {
        return adjoint.Space.Mesh.IntegrateByCell(2 * adjoint.Space.Degree, inCells: null, facet =>
            facet.IsBoundary ? 0 : Energy(facet)
        );

        double Energy(FacetPoint facet)
        {
            var spacing = (facet.Here.CellArea + facet.There.CellArea) / (facet.Length * adjoint.Space.Degree);
            var mean = 2 / (1 / stiffness(facet.Here) + 1 / stiffness(facet.There));
            var kink = (adjoint.Gradient(facet.Here) - adjoint.Gradient(facet.There)).Dot(facet.Normal);
            return layer.Weight(facet.Position) * mean * kink * kink * (order == 1 ? spacing : 1 / spacing);
        }
    }
}
