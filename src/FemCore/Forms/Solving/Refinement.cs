namespace FemCore;

/// <summary>Repeats defect corrections on a linear problem until only round-off is left.</summary>
internal sealed class Refinement(DefectCorrector corrector, Unknowns unknowns, Form form)
{
    private const int MostCorrections = 60;
    private const int MixingDepth = 10;
    private const double RoundOff = 1e-15;

    // Changes that shrink by less than this have met the noise of the residual, which is accepted up to a limit.
    private const double StalledRate = 0.3;
    private const double LargestNoise = 1e-7;

    // Each digit that is lost in summing the load is lost to the solution too.
    private const double NoisePerCancellation = 1e-12;

    // A load that mostly drives a removed mode leaves a solution that is only known to a share of that mode.
    private const double ShareOfRemovedMode = 1e-3;

    // What is this small beside that share is round-off alone, from which a nonlinear law would make a wild pattern.
    private const double Remnant = 1e-10;

    // Along a null vector the iterates run away, until any correction looks small beside them.
    private const double RunawayGrowth = 1e4;

    // Plain corrections that gain less than this are mixed.
    private const double QuickRate = 0.01;

    // The known error with which factors are tested is so much larger than the solution that its noise does not matter,
    // in any units.
    private const double Disturbance = 1e30;
    private const double LargestDisturbance = 1e150;

    // The share of it, or of its residual, that may be left when they have passed.
    private const double Recovery = 0.01;
    private const double InvisibleResidual = 1e-13;

    private readonly List<double> changes = [];

    /// <summary>The size against which the last run's changes were measured.</summary>
    private double scale;

    public Field Run(Field guess)
    {
        var mixing = new AndersonMixing(MixingDepth, [0]);
        var state = guess;
        var correction = corrector.Correct(form, state);
        var floor = ShareOfRemovedMode * correction.RemovedSize;
        var largestSize = RunawayGrowth * Math.Max(correction.Result.LargestMagnitude, floor);
        var largestNoise = Math.Max(LargestNoise, NoisePerCancellation * correction.Cancellation);
        while (changes.Count < MostCorrections && correction.Result.LargestMagnitude <= largestSize)
        {
            var result = correction.Result;
            var change = FieldChange.Relative(state, result, floor);
            var rate = changes.Count > 0 ? change / changes[^1] : double.NaN;
            changes.Add(change);
            var isExact = change < RoundOff || (changes.Count > 2 && rate * change < RoundOff);
            if (
                isExact
                || (rate > StalledRate && (change < largestNoise || corrector.IsRoundOff(form, state, correction)))
            )
            {
                scale = Math.Max(result.LargestMagnitude, floor);
                var isZero = result.LargestMagnitude < Remnant * floor && unknowns.AdmitZero();
                return isZero ? Field.Zero(result.Space) : result;
            }

            state = rate > QuickRate ? Mix(mixing, state, result) : result;
            correction = corrector.Correct(form, state);
        }

        throw new ConvergenceException(
            "Defect correction did not converge: the matrix is singular, as when a boundary condition is missing, "
                + "or too ill conditioned for double precision, or its factors are those of another form.",
            changes
        );
    }

    /// <summary>
    /// Factors that are far stiffer than the form somewhere make every correction small there, whatever the error.
    /// So the solution is disturbed everywhere, and the corrections must bring it back.
    /// </summary>
    public void RequireFitFactors(Field solution)
    {
        if (scale == 0)
            return;
        var mixing = new AndersonMixing(MixingDepth, [0]);
        var amplitude = Math.Max(scale, Math.Min(Disturbance * scale, LargestDisturbance));
        var pattern = new Field(unknowns.Spread(Probe.Positive(unknowns.Count)), solution.Space);
        var state = unknowns.Constrain(solution.Plus(amplitude, pattern));
        double? firstResidual = null;
        var lastError = double.PositiveInfinity;
        for (var attempt = 0; attempt < MostCorrections; attempt++)
        {
            var (result, _, residual, _) = corrector.Correct(form, state);
            firstResidual ??= residual;

            // An error that the form itself cannot see, such as a spurious mode of a pressure, is not the factors'
            // fault.
            var error = (result - solution).LargestMagnitude;
            if (error <= Recovery * amplitude || residual <= InvisibleResidual * firstResidual)
                return;
            state = error > QuickRate * lastError ? Mix(mixing, state, result) : result;
            lastError = error;
        }

        throw new ConvergenceException(
            "The corrections are small, but prove nothing: the factors cannot remove a known error from this form. "
                + "They are those of a far stiffer one, so call Factorise, or the matrix is singular.",
            changes
        );
    }

    private Field Mix(AndersonMixing mixing, Field state, Field result) =>
        unknowns.Constrain(mixing.Next([state], [result])[0]);
}
