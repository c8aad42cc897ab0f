namespace Geodynamics;

/// <summary>The size of the elastic stress at the latest levels, by which its error is estimated.</summary>
/// <param name="Levels">The present one first.</param>
internal sealed record StressHistory(StressLevel[] Levels) : PartState
{
    private const int Columns = 4;

    public static StressHistory Read(Archive archive) =>
        new([
            .. archive
                .Get<double>("elastic/levels", columns: Columns)
                .Chunk(Columns)
                .Select(row => new StressLevel(row[0], row[1], row[2], row[3])),
        ]);

    /// <summary>Those at some times, for as long as there is one at each.</summary>
    public IEnumerable<StressLevel> At(IEnumerable<double> times) =>
        times.Select(time => Array.Find(Levels, level => level.Time == time)).TakeWhile(level => level is not null)!;

    public override void Write(Archive archive) =>
        archive.Set(
            "elastic/levels",
            Levels.SelectMany(level => (double[])[level.Time, level.Size, level.Rate, level.Misfit]),
            Columns
        );
}

/// <summary>The elastic stress at one time.</summary>
/// <param name="Time">The time.</param>
/// <param name="Size">Its energy norm, sqrt(∫ τ:τ/G).</param>
/// <param name="Rate">The rate at which straining and creep change that.</param>
/// <param name="Misfit">The same norm of what the tracers could not take over.</param>
internal sealed record StressLevel(double Time, double Size, double Rate, double Misfit);
