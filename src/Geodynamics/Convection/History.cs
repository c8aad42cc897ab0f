namespace Geodynamics;

/// <summary>The temperature and the unknowns of the flow at one time.</summary>
internal sealed record TimeLevel(double Time, Field Temperature, Field Flow);

/// <summary>Where the Stokes matrix was last factorised, and how many corrections beyond one a step it has needed since.</summary>
internal sealed record StokesFactors(Field Flow, MaterialFields Material, Linearisation Linearisation, int ExtraCorrections = 0);

/// <summary>The same for the heat matrix.</summary>
internal sealed record HeatFactors(Field Flow, double Storage, int ExtraCorrections = 0);

/// <summary>
/// All that the next time step depends on. Factors are reused across steps, so that includes where they were made;
/// null asks for new ones.
/// </summary>
/// <param name="Levels">Up to six, the newest first.</param>
/// <param name="Steps">The number of steps so far.</param>
/// <param name="InitialRange">The smallest and the largest temperature at the start.</param>
/// <param name="Stokes">Where the Stokes factors were made.</param>
/// <param name="Heat">Where the heat factors were made.</param>
internal sealed record History(TimeLevel[] Levels, long Steps, double[] InitialRange, StokesFactors? Stokes, HeatFactors? Heat)
{
    public static History Begin(TimeLevel level) => new([level], 0, [level.Temperature.Minimum, level.Temperature.Maximum], null, null);

    /// <summary>The backward difference of second order, or of first with one level: ∂T/∂t = storage · T − past.</summary>
    public static (double Storage, Field? Past) BackwardDifference(double time, TimeLevel[] earlier)
    {
        var step = time - earlier[0].Time;
        if (earlier.Length == 1)
            return (1 / step, 1 / step * earlier[0].Temperature);
        var ratio = step / (earlier[0].Time - earlier[1].Time);
        return ((1 + 2 * ratio) / ((1 + ratio) * step), (1 + ratio) / step * earlier[0].Temperature - ratio * ratio / ((1 + ratio) * step) * earlier[1].Temperature);
    }

    /// <summary>The polynomial that best fits up to so many of the newest levels, at a time.</summary>
    public Field Extrapolate(Func<TimeLevel, Field> field, double time, int degree, int levels)
    {
        var used = Levels[..Math.Min(levels, Levels.Length)];
        var weights = Extrapolation.Weights(Array.ConvertAll(used, level => level.Time), time, degree);
        return Enumerable.Range(1, used.Length - 1).Aggregate(weights[0] * field(used[0]), (sum, index) => sum.Plus(weights[index], field(used[index])));
    }

    /// <summary>The same history in the equal spaces of other solvers.</summary>
    public History In(FunctionSpace temperature, FunctionSpace flow) => this with
    {
        Levels = Array.ConvertAll(Levels, level => new TimeLevel(level.Time, level.Temperature.TransferTo(temperature), level.Flow.TransferTo(flow))),
        Stokes = Stokes is null ? null : Stokes with { Flow = Stokes.Flow.TransferTo(flow) },
        Heat = Heat is null ? null : Heat with { Flow = Heat.Flow.TransferTo(flow) },
    };
}
