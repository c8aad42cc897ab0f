namespace Geodynamics;

/// <summary>
/// The two-grid method of Brakhage (1960) and Atkinson (1973). A steady step treats flow and heat in turn, so a change
/// r of the temperature is followed by J r, J² r and so on, where J is the step's derivative. Those are smooth, and a
/// coarser mesh sums them far more cheaply, by solving (I − J) x = r.
/// </summary>
/// <param name="step">The coarse mesh's step, factorised near the solution.</param>
/// <param name="solution">The steady state on that mesh.</param>
internal sealed class CoarseCorrection(SteadyStep step, Snapshot solution)
{
    // The sum is done once this share of r is left. The fine mesh's own step limits the gain anyway.
    private const double Reduction = 0.02;

    // With this many times as many cells, a mesh's own step costs far more than the coarse ones.
    private const long CellRatioThatPays = 8;

    private readonly FunctionSpace heat = solution.Temperature.Space;

    private Func<Field, Snapshot> Derivative => field ??= step.DerivativeAt(solution);

    private ConjugateResiduals Solver =>
        field ??= new ConjugateResiduals(Search) { MostSteps = SteadyNewtonStep.MostDirections };

    public LinearisedState Linearise() => new(step.Equations, solution, TimeDerivative.Steady);

    public bool PaysOn(Mesh mesh) => mesh.Cells.Count >= CellRatioThatPays * step.Equations.Layer.Mesh.Cells.Count;

    /// <summary>The result of a step on a finer mesh, with what all later steps would add to it.</summary>
    public Snapshot Apply(Snapshot before, Snapshot after, double tolerance)
    {
        var change = (after.Temperature - before.Temperature).TransferTo(heat);
        double[] left = [.. change.Values];
        var sum = new double[heat.DofCount + solution.Flow.Space.DofCount];
        if (change.LargestMagnitude <= tolerance * solution.Temperature.Range)
            return after;

        Solver.Reduce(left, sum, new ConvergenceTest(Reduction));
        var later = new Field(heat, sum.AsSpan(0, heat.DofCount)) + new Field(left, heat) - change;
        var flow = new Field(solution.Flow.Space, sum.AsSpan(heat.DofCount));
        return after
            .With(FieldName.Temperature, after.Temperature + later.TransferTo(after.Temperature.Space))
            .With(FieldName.Flow, after.Flow + flow.TransferTo(after.Flow.Space));
    }

    /// <summary>A direction is a change x of the temperature, followed by the change of the flow that it drives.</summary>
    private (double[], double[]) Search(ReadOnlySpan<double> residual)
    {
        var response = Derivative(new Field(heat, residual));
        return ([.. residual, .. response.Flow.Values], Vectors.Difference(residual, response.Temperature.Values));
    }
}
