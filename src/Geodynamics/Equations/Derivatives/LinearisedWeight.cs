namespace Geodynamics;

/// <summary>
/// The transposed derivative of the lithostatic pressure, which depends on the density all the way up.
/// </summary>
internal sealed class LinearisedWeight
{
    // A density that depends on the pressure passes each load on again, less by the layer's compression each time.
    private const double Tolerance = 1e-12;

    private readonly LinearisedState state;
    private readonly PointSlopes density;

    public LinearisedWeight(LinearisedState state)
    {
        this.state = state;
        var points = PointTable.InCells(state.Equations.Domain, 2 * Degree);
        density = new PointSlopes(state, points, table => points.Fill(Layer.Mesh, table.ExcessWeighed));
    }

    private Layer Layer => state.Equations.Layer;

    private int Degree => state.Equations.Heat.Space.Degree;

    /// <summary>
    /// Adds the pressure's coefficients times some weights, with all that it does to the density in turn.
    /// </summary>
    public void AddPressure(Cotangent cotangent, double[] weights)
    {
        cotangent.Add(density, ByDensity(ConjugateResiduals.For(LessPassedOn).Solve(weights, Tolerance)));

        double[] LessPassedOn(ReadOnlySpan<double> load) =>
            Vectors.Difference(
                load,
                cotangent.OnPressure((density, [ByDensity([.. load])])) ?? new double[load.Length]
            );
    }

    /// <summary>Adds the integral over a boundary of the pressure that it bears, times a factor.</summary>
    public void AddLoadOn(Cotangent cotangent, string boundary, Func<FacetPoint, double> factor)
    {
        var mesh = state.Equations.Domain.Mesh;
        var facets = mesh.BoundaryFacets(boundary);
        var degree = state.Equations.Momentum.QuadratureDegree;
        double? mean = FlowConditions.IsFloor(boundary, state.Table)
            ? Layer.MeanOn(mesh, boundary, degree, factor)
            : null;
        var sides = PointTable.OnSides(state.Equations.Domain, degree);
        var pressureWeight = state.Equations.Momentum.Conditions.PressureWeight;
        var terms = sides.Terms(mesh, facets, degree, (facet, _) =>
            Layer.Weight(facet.Position) * pressureWeight(facet.Position) * (mean ?? factor(facet))
        );
        var weights = state.Equations.Heat.Loads.AssembleSum(sides.Points, (point, local) =>
            local.AddLoad(terms[sides.IndexOf(point)], point.Value)
        );
        cotangent.Add(density, ByDensity(weights, pressureWeight));
    }

    private double[] ByDensity(double[] weights, Func<Vector2D, double>? divisor = null)
    {
        var byWeight = Layer.Hydrostatic.Transposed(weights, Degree);
        return density.Points.Terms(Layer.Mesh, 2 * Degree, point =>
            byWeight(point) / (divisor?.Invoke(point.Position) ?? 1)
        );
    }
}
