namespace Geodynamics;

/// <summary>
/// The transposed derivative of a transport equation: its own form with the functions exchanged, and the change of its
/// coefficients.
/// </summary>
internal sealed class LinearisedTransport
{
    private readonly LinearisedState state;
    private readonly TransportEquation equation;
    private readonly Field solved;
    private readonly PointTable points;
    private readonly PointSlopes inCells;
    private readonly PointSlopes? atInlets;

    public LinearisedTransport(LinearisedState state, TransportEquation equation)
    {
        this.state = state;
        this.equation = equation;
        solved = state.Table.Fields[equation.Unknown];
        Transposed = equation.FormAt(state.Table, state.Derivative) with { IsTransposed = true };
        state.Table.Fill();
        points = PointTable.InCells(state.Equations.Domain, Degree);
        inCells = new PointSlopes(state, points, TermsInCells);
        if (Transposed.Exchanging.Length == 0)
            return;
        var sides = PointTable.OnSides(state.Equations.Domain, Degree);
        atInlets = new PointSlopes(state, sides, table => TermsOnBoundary(table, sides));
    }

    public TransportForm Transposed { get; }

    private int Degree => Transposed.QuadratureDegree;

    private Mesh Mesh => solved.Space.Mesh;

    /// <summary>
    /// Adds the residual for a test field, with or without the terms that exchange through the boundary.
    /// </summary>
    public void AddResidual(Cotangent cotangent, Field test, bool exchanges)
    {
        var form = (Transposed with { Exchanges = exchanges }).ToForm();
        cotangent.Add(equation.Unknown, () => equation.Loads.AssembleResidual(form, test));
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
        var form = equation.FormAt(table, derivative);
        table.Fill();
        if (derivative.Past is not null)
            table.Read(Input.Past);
        return
        [
            Weighted(point => form.Residual(point, solved).Value),
            Weighted(point => form.Residual(point, solved).Gradient.X),
            Weighted(point => form.Residual(point, solved).Gradient.Y),
        ];

        double[] Weighted(Func<BatchPoint, Lanes> term) => Mesh.Tabulate(Degree, point => point.Weight * term(point));
    }

    private double[] TermsOnBoundary(MaterialTable table, PointTable sides)
    {
        var form = equation.FormAt(table, state.Derivative);
        return sides.Terms(Mesh, form.Exchanging, Degree, (facet, side) =>
        {
            var (flux, exchange) = form.Law(facet);
            return form.Weight(side) * (flux - exchange * solved.Value(side));
        });
    }
}
