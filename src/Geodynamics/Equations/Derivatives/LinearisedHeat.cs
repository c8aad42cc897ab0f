namespace Geodynamics;

/// <summary>
/// The transposed derivative of the heat equation: its own form with the functions exchanged, and the change of its
/// coefficients.
/// </summary>
internal sealed class LinearisedHeat
{
    private readonly LinearisedState state;
    private readonly Field temperature;
    private readonly PointTable points;
    private readonly PointSlopes inCells;
    private readonly PointSlopes? atInlets;

    public LinearisedHeat(LinearisedState state)
    {
        this.state = state;
        temperature = state.Table.Temperature;
        Transposed = state.Equations.Heat.FormAt(state.Table, state.Derivative) with { IsTransposed = true };
        state.Table.Fill();
        points = PointTable.InCells(state.Equations.Domain, Degree);
        inCells = new PointSlopes(state, points, TermsInCells);
        if (Transposed.Boundary.Exchanging.Length == 0)
            return;
        var sides = PointTable.OnSides(state.Equations.Domain, Degree);
        atInlets = new PointSlopes(state, sides, table => TermsOnBoundary(table, sides));
    }

    public HeatForm Transposed { get; }

    private int Degree => Transposed.QuadratureDegree;

    private Mesh Mesh => temperature.Space.Mesh;

    /// <summary>
    /// Adds the residual for a test field, with or without the terms that exchange heat on the boundary.
    /// </summary>
    public void AddResidual(Cotangent cotangent, Field test, bool exchanges)
    {
        var form = (Transposed with { Exchanges = exchanges }).ToForm();
        cotangent.Add(FieldName.Temperature, () => state.Equations.Heat.Loads.AssembleResidual(form, test));
        var hasFluxes = inCells.Varies(1) || inCells.Varies(2);
        cotangent.Add(
            inCells,
            points.Fill(Mesh, test.Value),
            hasFluxes ? points.Fill(Mesh, point => test.Gradient(point).X) : [],
            hasFluxes ? points.Fill(Mesh, point => test.Gradient(point).Y) : []
        );
        if (exchanges && atInlets is not null)
            cotangent.Add(atInlets, atInlets.Points.Fill(Mesh, test.Value));
    }

    /// <summary>What multiplies a test function, and each of its two derivatives.</summary>
    private double[][] TermsInCells(MaterialTable table, TimeDerivative derivative)
    {
        var form = state.Equations.Heat.FormAt(table, derivative);
        table.Fill();
        if (derivative.Past is not null)
            table.Read(Input.Past);
        return
        [
            Weighted(point => form.Residual(point, temperature).Value),
            Weighted(point => form.Residual(point, temperature).Gradient.X),
            Weighted(point => form.Residual(point, temperature).Gradient.Y),
        ];

        double[] Weighted(Func<BatchPoint, Lanes> term) => Mesh.Tabulate(Degree, point => point.Weight * term(point));
    }

    private double[] TermsOnBoundary(MaterialTable table, PointTable sides)
    {
        var form = state.Equations.Heat.FormAt(table, state.Derivative);
        return sides.Terms(Mesh, form.Boundary.Exchanging, Degree, (facet, side) =>
        {
            var (flux, exchange) = form.Boundary.Law(facet, form);
            return form.Weight(side) * (flux - exchange * temperature.Value(side));
        });
    }
}
