namespace Geodynamics;

/// <summary>
/// A free surface through one step, by backward differences. The mesh goes to the predicted heights. The flow is solved
/// there under the weight of the difference, and then gives the true ones.
/// </summary>
internal sealed class SurfaceStep
{
    private const int MostShifts = 4;

    private readonly FreeSurface surface;
    private readonly MeshMover mover;
    private readonly SurfaceHistory history;
    private readonly SurfaceLevel[] levels;
    private readonly double time;
    private readonly double[] weights;
    private readonly double step;
    private readonly Field expected;
    private readonly Field predicted;
    private readonly Field lag;
    private readonly Field displacement;
    private readonly double shift;

    /// <summary>Predicts the surface from some of a history's levels, unless a trial step has found it.</summary>
    public SurfaceStep(FreeSurface surface, SurfaceHistory history, StepFormula formula, SurfaceHistory? trial)
    {
        this.surface = surface;
        mover = history.Mover;
        this.history = trial is null ? history : history with { Deposition = trial.Deposition };
        time = formula.Time;
        levels = [.. history.Levels.Where(level => formula.Times.Contains(level.Time))];
        weights = formula.OnPast;
        step = 1 / formula.Storage;

        var known = trial?.Levels[..1] ?? [.. levels.Take(2)];
        var ahead = formula.Through(known.Length, time);
        expected = known.Select(level => level.Height).Combine(ahead);
        var gap = levels[0].Height - mover.OnSurface(levels[0].Displacement);
        var kept = trial is null && levels.Length > 1 ? ShareToKeep(gap) : 0;
        predicted = expected.Plus(-kept, gap);
        lag = step * levels.Select(level => level.Height).Combine(weights) - predicted;

        // A mesh that stays behind the surface lacks the volume between them too.
        var volume = known.Zip(ahead, (level, weight) => weight * level.Volume).Sum();
        if (kept > 0)
            volume -= kept * (levels[0].Volume - mover.VolumeOf(mover.Displaced(levels[0].Displacement)));

        // Where the volume is not linear in the heights, as in an annulus, a small shift of them all restores it.
        (var mesh, displacement) = mover.Follow(predicted);
        for (
            var count = 0;
            count < MostShifts
                && volume - mover.VolumeOf(mesh) is var missing
                && Math.Abs(missing) > ConvergenceTest.RoundOff * volume;
            count++
        )
        {
            shift += missing / mover.AreaOf(mesh);
            (mesh, displacement) = mover.Follow(Shifted(predicted));
        }

        var rise = formula.Storage * displacement - levels.Select(level => level.Displacement).Combine(weights);
        Motion = new MeshMotion(mesh, displacement, rise, lag.Plus(step, this.history.Deposition), step);
    }

    public MeshMotion Motion { get; }

    /// <summary>What the finished step has missed of its deposition, which it took at the extrapolated heights.</summary>
    public Field? MissedDeposition { get; private set; }

    /// <summary>The mesh halfway through the step, and the rate at which its vertices rise.</summary>
    public MeshMotion Halfway()
    {
        var middle = 0.5 * (displacement + levels[0].Displacement);
        var rise = 1 / (time - levels[0].Time) * (displacement - levels[0].Displacement);
        return Motion with { Mesh = mover.Displaced(middle), Displacement = middle, Rise = rise };
    }

    /// <summary>The history once a flow on the new mesh has moved the surface.</summary>
    public SurfaceHistory Finish(Layer layer, VectorField velocity, Readings readings)
    {
        var equation = new SurfaceEquation(surface, mover, layer, velocity);
        var rates = equation.Deposition(mover.Profile(time, Shifted(expected), readings));
        var distance = equation.Solve(lag, rates, surface.Diffusivity);
        var deposition = surface.HasProcesses
            ? 1 / step * (distance - equation.Solve(lag, 0 * rates, diffusivity: 0))
            : rates;

        var ratesAtEnd = equation.Deposition(mover.Profile(time, Shifted(predicted + distance), readings: null));
        MissedDeposition = step * (ratesAtEnd - rates);

        var past = levels.Zip(weights, (level, weight) => weight * (level.Volume - levels[0].Volume)).Sum();
        var present = new SurfaceLevel(
            time,
            predicted + distance,
            displacement,
            levels[0].Volume + step * (past + equation.Growth(rates))
        );
        SurfaceLevel[] all = [present, .. levels];
        return new SurfaceHistory(
            mover,
            [.. all.Select(level => level with { Height = Shifted(level.Height) })],
            Motion,
            deposition
        );
    }

    /// <summary>
    /// The last mesh missed the surface by the error of its prediction. To close that gap in a far shorter step would
    /// jerk the boundary through the temperature, and give the heat flux a spike. So it closes no faster than the
    /// surface itself moves.
    /// </summary>
    private double ShareToKeep(Field gap)
    {
        var (last, before) = (levels[0], levels[1]);
        var speed = (last.Height - before.Height).LargestMagnitude / (last.Time - before.Time);
        var closable = speed * (time - last.Time);
        return gap.LargestMagnitude > closable ? 1 - closable / gap.LargestMagnitude : 0;
    }

    private Field Shifted(Field height) =>
        shift == 0 ? height : height + mover.Heights(mover.Dofs.Select(dof => (dof, shift)));
}
