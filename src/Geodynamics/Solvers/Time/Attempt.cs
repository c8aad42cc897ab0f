namespace Geodynamics;

/// <summary>One try of a time step.</summary>
/// <param name="Last">Its last substep.</param>
/// <param name="Histories">The history after each substep.</param>
/// <param name="Errors">Each part's share of each substep's error.</param>
internal sealed record Attempt(Step Last, History[] Histories, StepError[] Errors)
{
    public StepError Error => Errors.Aggregate(StepError.None, StepError.Larger);

    /// <summary>
    /// Takes a step, which is a single substep unless the history restarts. Then the substeps double in length, so that
    /// the order can rise within the step. The first takes up any jump, and no later one uses the level before it. The
    /// second is as long, and the third is the first whose error is known, which bounds theirs.
    /// </summary>
    public static Attempt Take(
        TimeStep stepper,
        IReadOnlyList<StepPart> parts,
        CoupledEquations equations,
        History history,
        StepTarget target,
        int halvings
    )
    {
        var (start, length) = (history.Time, target.Time - history.Time);
        var histories = new List<History>();
        var shares = new List<StepError>();
        for (var left = history.Restarts ? halvings : 0; ; left--)
        {
            var own =
                left == 0
                    ? target
                    : new StepTarget(start + Math.ScaleB(length, -left), target.Limit) { IsSeen = false };
            var step = stepper.Take(equations, history, own, history.Forecast?.Order ?? StepFormula.HighestOrder - 1);
            var errors = new StepErrors(step, parts);
            shares.AddRange(errors.Shares);
            histories.Add(stepper.HistoryAfter(step) with { Forecast = errors.Forecast() });
            if (left == 0)
                return new Attempt(step, [.. histories], [.. shares]);

            history = histories.Count == 1 ? histories[0] with { Levels = [step.State] } : histories[^1];
            equations = step.Equations;
        }
    }
}
