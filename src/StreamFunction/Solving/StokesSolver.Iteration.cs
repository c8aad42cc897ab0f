namespace StreamFunction;

// From a guess to a solution.
public sealed partial class StokesSolver
{
    internal const double NonlinearTolerance = 1e-9;
    private const int MostNonlinearSteps = 500;

    /// <summary>
    /// One step of defect correction, for a <see cref="NonlinearIteration"/>. The result has not converged.
    /// </summary>
    /// <param name="guess">A flow from this solver.</param>
    /// <param name="linearisation">
    /// Whether to factorise at the guess first. A linear viscosity that has the same values as before keeps its
    /// factors.
    /// </param>
    public StokesSolution Improve(StokesSolution guess, Linearisation linearisation) =>
        Correct(guess, linearisation).Result;

    /// <summary>
    /// Iterates from a guess to the solution for its viscosity and force, as <see cref="StokesProblem.Solve"/> does
    /// from rest.
    /// </summary>
    public StokesSolution Solve(
        StokesSolution guess,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using var cancellation = Parallelism.CancelWith(cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        return Converge(guess, NonlinearTolerance, progress).Flow;
    }

    /// <summary><see cref="Solve"/>, with the residual on which the flow was accepted. That of a linear one is 0.</summary>
    internal (StokesSolution Flow, double Residual) Converge(
        StokesSolution guess,
        double tolerance,
        IProgress<double>? progress = null
    )
    {
        using var turn = gate.EnterScope();
        guess = LeaveRest(guess);
        Factorise(guess, Linearisation.Picard);
        var linear = guess.With(solver.Refine(discretisation.CreateForm(Sample(guess)), guess.Unknowns));
        if (!guess.Law.DependsOnStrainRate)
            return (linear, 0);

        FlowCorrection? last = null;
        var iteration = new MixedFixedPoint(Step, new ConvergenceTest(tolerance))
        {
            MaximumIterations = MostNonlinearSteps,
            Report = progress is null ? null : progress.Report,
            Description = FlowCorrection.Description,
        };
        iteration.Run([linear.Unknowns], Linearisation.Picard);
        return (last!.Result, last.Residual);

        Iterate Step(IReadOnlyList<Field> fields, Linearisation linearisation)
        {
            last = Correct(guess.With(fields[0]), linearisation);
            return new Iterate([last.Result.Unknowns], last.Defect(Math.Max(last.Change(), last.Residual)));
        }
    }

    /// <summary>
    /// A guess that is at rest but for its walls has all its strain in the cells beside them, and a nonlinear law would
    /// make a fault of those. So it first takes a step with the viscosity at rest. Any other is returned as it is.
    /// </summary>
    internal StokesSolution LeaveRest(StokesSolution guess)
    {
        using var turn = gate.EnterScope();
        guess = guess.Under(discretisation, solver.Constrain(guess.Unknowns));
        var rest = guess.With(Field.Zero(Space));
        var isStrainedAtWalls =
            guess.Unknowns.LargestMagnitude > 0
            && guess.Unknowns.Values.SequenceEqual(solver.Constrain(rest.Unknowns).Values);
        if (!isStrainedAtWalls || !Sample(guess).Viscosity.MayBeNonlinear)
            return guess;

        Factorise(rest, Linearisation.Picard);
        return guess.With(solver.Correct(discretisation.CreateForm(Sample(rest)), guess.Unknowns));
    }

    /// <summary><see cref="Improve"/>, with what the step shows about the error.</summary>
    internal FlowCorrection Correct(StokesSolution guess, Linearisation linearisation)
    {
        using var turn = gate.EnterScope();
        guess = guess.Under(discretisation, solver.Constrain(guess.Unknowns));
        Factorise(guess, linearisation);
        var correction = solver.CorrectOnce(discretisation.CreateForm(Sample(guess)), guess.Unknowns);
        return new FlowCorrection(guess, guess.With(correction.Result), correction.Energy)
        {
            Discretisation = discretisation,
            Law = () => SampleAll(guess).Law,
            FactorStaleness = () => Staleness,
            MayBeNonlinear = samples.MayBeNonlinear,
        };
    }
}
