namespace Geodynamics;

/// <summary>The heat equation of a model, as the sum of the terms in <see cref="FormAt"/>.</summary>
internal sealed class HeatEquation(
    HeatForm form,
    Layer layer,
    LinearSolver linearSolver,
    Func<HeatEquation, Field> initial
) : Equation("heat", FieldName.Temperature)
{
    private readonly FormSolver solver = new(form.Space, form.Constraints, linearSolver);

    public override FunctionSpace Space => form.Space;

    public void RequireAnchor() => form.RequireAnchor();

    /// <summary>The steady temperature with no flow and no heating, or zero if nothing fixes it.</summary>
    public Field Conduct() => form.IsAnchored ? solver.Solve(form.Of(new Conduction())) : Field.Zero(Space);

    /// <summary>Takes a snapshot's temperature as the solution. The result does not hold on to the factors.</summary>
    public HeatSolution SolutionIn(MaterialTable table, TimeDerivative derivative) =>
        new(form, FormAt(table, derivative), table.Temperature);

    public override Field Initial() => Adopt(initial(this));

    public override Field Adopt(Field field) => solver.Constrain(field.TransferTo(Space));

    public override void Analyse() => solver.Analyse(form.Of());

    public override void Factorise(MaterialTable table, TimeDerivative derivative, Linearisation linearisation) =>
        solver.Factorise(FormAt(table, derivative));

    public override Field Correct(MaterialTable table, TimeDerivative derivative, Linearisation linearisation)
    {
        var weakForm = FormAt(table, derivative);
        table.Fill();
        if (linearisation != Linearisation.Previous)
            solver.Factorise(weakForm);
        return solver.Correct(weakForm, table.Temperature);
    }

    /// <summary>
    /// A wave of number k meets the stiffness storage + k², and the old matrix differs from that by its own storage and
    /// by |Δu| k. This is the largest ratio of the two for any wave that fits the layer.
    /// </summary>
    public override double Staleness(FactorOrigin origin, Snapshot state, double storage)
    {
        var slowestDecay = 1 / layer.DiffusionTime;
        var difference = state.With(FieldName.Flow, state.Flow - origin.State.Flow).Velocity;
        var speeds = new double[layer.Mesh.Cells.Count];
        layer.Mesh.ForEachPoint([ReferenceTriangle.Centroid], point =>
            speeds[point.Cell] = difference.Value(point).Length
        );
        return (origin.Storage + slowestDecay) / (storage + slowestDecay)
            + speeds.Max() / (2 * Math.Sqrt(storage + Math.PI * Math.PI * slowestDecay));
    }

    /// <summary>
    /// Only differences of temperature matter, so an offset such as that of the Kelvin scale must not loosen a
    /// tolerance.
    /// </summary>
    public override double Scale(Field field) => field.Range();

    public override void Dispose() => solver.Dispose();

    private Form FormAt(MaterialTable table, TimeDerivative derivative) =>
        form.Of(
            new Conduction(),
            new Advection(table.Velocity),
            HeatStorage.Of(derivative),
            InternalHeating.Of(table, form.QuadratureDegree)
        );
}
