namespace Geodynamics;

/// <summary>
/// The ways in which a history begins: from the initial fields, from another model's state, or from a file.
/// </summary>
internal static class RunStart
{
    // That of StokesSolver.Solve.
    private const double FlowTolerance = 1e-9;

    // New factors may move a solution of this very model by some multiple of the tolerance that it was solved to.
    private const double ToleranceMargin = 100;
    private const double ResidualMargin = 3;
    private const double SmallestMismatch = 1e-5;

    public static History Initial(CoupledEquations equations, Tracers? tracers, Field? temperature = null)
    {
        tracers = tracers?.On(equations.Layer.Mesh).Balanced();
        return Begin(equations, equations.Snapshot(time: 0, Start, CompositionFields.Of(tracers)), tracers);

        Field Start(Equation equation) =>
            equation == equations.Heat && temperature is not null ? equation.Adopt(temperature) : equation.Initial();
    }

    /// <summary>Goes on from the present of another model's history. Its past does not hold for this model.</summary>
    /// <param name="equations">This model's equations.</param>
    /// <param name="other">The history.</param>
    /// <param name="ownTracers">The tracers with which this model would start.</param>
    public static History CarryOver(CoupledEquations equations, History other, Tracers? ownTracers)
    {
        ownTracers = ownTracers?.On(equations.Layer.Mesh);
        var tracers = ownTracers is null ? null : (other.Tracers?.CarryOver(ownTracers) ?? ownTracers).Balanced();
        var start = equations.Adopt(other.Present, other.Present.Time, CompositionFields.Of(tracers));
        return Begin(equations, start, tracers) with { Steps = other.Steps };
    }

    /// <summary>
    /// Whether a stored history solves these equations. Laws are code and
    /// cannot be compared, so the last step is put to the test.
    /// </summary>
    public static bool Fits(CoupledEquations equations, History stored)
    {
        var allowed = Math.Max(ToleranceMargin * stored.Tolerance, SmallestMismatch);
        return FlowHolds(equations, stored, allowed)
            && equations.Carried.All(equation =>
                equation.IsIdle(stored.Present) || Holds(equations, equation, stored, allowed)
            );
    }

    private static History Begin(CoupledEquations equations, Snapshot start, Tracers? tracers)
    {
        var (solved, residual) = FlowIteration.Begin(equations, start);
        var recorded = tracers?.Recorded(solved.Time, solved.Temperature, () => equations.Tabulate(solved).Pressure);
        return new History([solved], recorded, Math.Max(FlowTolerance, residual)).WithInitialRange();
    }

    private static bool FlowHolds(CoupledEquations equations, History stored, double allowed)
    {
        var present = stored.Present;
        if (equations.Convergence is not null)
            return FlowIteration.Residual(equations, present)
                <= Math.Max(ResidualMargin * stored.Tolerance, SmallestMismatch);
        var momentum = equations.Momentum;
        var corrected = momentum.Correct(equations.Tabulate(present), TimeDerivative.Steady, Linearisation.Picard);
        var change = FactorPolicy.RelativeChange(momentum, present.Flow, corrected);
        return change <= allowed
            || change <= momentum.RelativeNoise(equations.Tabulate(present.With(FieldName.Flow, corrected)));
    }

    private static bool Holds(CoupledEquations equations, Equation equation, History stored, double allowed)
    {
        var present = stored.Present;
        var earlier = stored.Levels[1..];
        var field = present[equation.Unknown];
        if (earlier.Length == 0)
            return FactorPolicy.RelativeChange(equation, field, equation.Adopt(field)) <= allowed;
        var derivative = TimeDerivative.Backward(equation.Unknown, present.Time, earlier);
        var corrected = equation.Correct(equations.Tabulate(stored.AsStepped), derivative, Linearisation.Picard);
        return FactorPolicy.RelativeChange(equation, field, corrected) <= allowed;
    }
}
