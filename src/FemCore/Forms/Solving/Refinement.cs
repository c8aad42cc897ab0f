namespace FemCore;

/// <summary>Repeats defect corrections on a linear problem until only round-off is left.</summary>
internal sealed class Refinement(DefectCorrector corrector, Unknowns unknowns, Form form)
{
    private const int MostCorrections = 60;
    private const double Tolerance = 1e-14;

    // The largest change that may be the noise of the residual. Each digit that is lost in summing the load adds to it.
    private const double LargestNoise = 1e-7;
    private const double NoisePerCancellation = 1e-12;

    // A load that mostly drives a removed mode leaves a solution that is only known to a share of that mode.
    private const double ShareOfRemovedMode = 1e-3;

    // What is this small beside that share is round-off alone, from which a nonlinear law would make a wild pattern.
    private const double Remnant = 1e-10;

    // Along a null vector the iterates run away, until any correction looks small beside them.
    private const double RunawayGrowth = 1e4;

    private const string Advice =
        "The matrix is singular, as when a boundary condition is missing, or too ill conditioned for double "
        + "precision, or the factors are those of another form, so call Factorise. ";

    private readonly ConvergenceTest test = new(Tolerance);
    private Correction? first;

    private double Floor => ShareOfRemovedMode * first!.RemovedSize;

    public Field Run(Field guess)
    {
        var iteration = new MixedFixedPoint((fields, _) => Step(unknowns.Constrain(fields[0])), test)
        {
            MaximumIterations = MostCorrections,
            Description = ("Defect correction", Advice),
        };
        var solution = iteration.RunLinear([guess])[0];
        var isZero = solution.LargestMagnitude < Remnant * Floor && unknowns.AdmitZero();
        return isZero ? Field.Zero(solution.Space) : solution;
    }

    private Iterate Step(Field state)
    {
        var correction = corrector.Correct(form, state);
        first ??= correction;
        if (correction.Result.LargestMagnitude > RunawayGrowth * Math.Max(first.Result.LargestMagnitude, Floor))
            throw test.Failure($"Defect correction did not converge. {Advice}".TrimEnd());

        var noise = Math.Max(LargestNoise, NoisePerCancellation * first.Cancellation);
        double[] floors = [.. state.Components.Select(_ => Floor)];
        return new Iterate([correction.Result], corrector.Judge(_ => form, correction, Tolerance, noise, floors));
    }
}
