namespace Geodynamics;

/// <summary>
/// The size of the elastic stress at the latest levels, by which its error is estimated. The stress on each tracer is
/// as rough as the mesh leaves it, and would say little.
/// </summary>
/// <param name="Levels">The present one first.</param>
/// <param name="Largest">The largest norm that the stress or the weight has had, beside which the rest is round-off.</param>
internal sealed record StressHistory(StressLevel[] Levels, double Largest) : PartState
{
    private const int Columns = 5;

    private double Scale => Math.Max(Levels.Max(level => level.Size), FieldMeasures.RoundOffRange * Largest);

    public static StressHistory Read(Archive archive) =>
        new(
            [
                .. archive
                    .Get<double>("elastic/levels", columns: Columns)
                    .Chunk(Columns)
                    .Select(row => new StressLevel(row[0], row[1], row[2], row[3], row[4])),
            ],
            archive.Single("elastic/largest", otherwise: 0.0)
        );

    /// <summary>Those at some times, for as long as there is one at each.</summary>
    public IEnumerable<StressLevel> At(IEnumerable<double> times) =>
        times.Select(time => Array.Find(Levels, level => level.Time == time)).TakeWhile(level => level is not null)!;

    /// <summary>
    /// The backward difference misses a third of the second difference of the stress's rate, as the material sees that.
    /// Each step also mends the misfit of the last, however short it is, so that much is the mesh's error.
    /// </summary>
    /// <param name="formula">The formulas of the step.</param>
    /// <param name="length">The step of the stress's own difference, which is far longer if it has kept the last.</param>
    public StepError Error(StepFormula formula, double length)
    {
        if (Levels.Length <= formula.Times.Count)
            return StepError.None;

        var bySize = formula.ErrorOfRate(weights =>
            Math.Abs(weights.Zip(Levels, (weight, level) => weight * level.Rate).Sum())
        );
        var byTurning = Levels[0].Turning * Math.Pow(formula.Time - formula.Times[0], 2) / formula.Storage;
        var error =
            (bySize + byTurning) / 2 * Math.Max(1, length * formula.Storage) - Levels.Max(level => level.Misfit);
        return StepError.Of("the elastic stress", error, Scale);
    }

    /// <summary>
    /// Nothing tells when the stress has changed within a start, which lets the body creep under its final stress
    /// throughout. So that change counts for the share of the run that the start lasts.
    /// </summary>
    public StepError ErrorOfStart(double duration, double horizon) =>
        StepError.Of("the elastic loading", Math.Abs(Levels[0].Rate) * duration * duration / horizon, Scale);

    public override void Write(Archive archive)
    {
        archive.Set("elastic/largest", [Largest]);
        archive.Set(
            "elastic/levels",
            Levels.SelectMany(level => (double[])[level.Time, level.Size, level.Rate, level.Turning, level.Misfit]),
            Columns
        );
    }
}
