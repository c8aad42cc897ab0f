using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>A <see cref="History"/> as arrays. It stores whatever fields the snapshots have, by their names.</summary>
internal static class HistoryArchive
{
    // Format version 1 does not hold the tolerance. This allows for one that was ten times the default.
    private const double UnknownTolerance = 1e-5;

    public static void SetHistory(this Archive archive, History history)
    {
        archive.Set("history/times", history.Levels.Select(level => level.Time));
        archive.Set("history/steps", [(double)history.Steps]);
        archive.Set("history/initial_range", history.InitialRange);
        archive.Set("history/tolerance", [history.Tolerance]);
        foreach (var (index, level) in history.Levels.Index())
            archive.SetFields(Invariant($"history/{index}"), level);
        if (history.Grid is { } grid)
            archive.SetGrid(grid);
        if (history.Surface is { } surface)
            archive.SetSurface(surface);
        if (history.Tracers is { } tracers)
            archive.SetTracers(tracers);
        foreach (var (equation, origin) in history.Factors)
            archive.SetOrigin($"{equation}_factors", origin);
    }

    /// <summary>The history in the spaces of some equations.</summary>
    /// <param name="archive">The arrays.</param>
    /// <param name="equations">The equations.</param>
    /// <param name="ownTracers">The model's tracers, which define the compositions.</param>
    public static History GetHistory(this Archive archive, CoupledEquations equations, Tracers? ownTracers)
    {
        var tracers = archive.GetTracers(equations.Layer.Mesh, ownTracers);
        var compositions = CompositionFields.Of(tracers);
        Snapshot[] levels = [.. archive.Get<double>("history/times").Select(Level)];
        var factorised = equations.All.Where(equation => archive.Has($"{equation.Name}_factors/extra_corrections"));
        return new History(
            levels,
            tracers,
            archive.Get<double>("history/tolerance") is [var tolerance] ? tolerance : UnknownTolerance
        )
        {
            Steps = (long)archive.Get<double>("history/steps")[0],
            InitialRange = archive.Get<double>("history/initial_range"),
            Factors = factorised.ToImmutableDictionary(
                equation => equation.Name,
                equation => archive.GetOrigin($"{equation.Name}_factors", levels[0])
            ),
        };

        Snapshot Level(double time, int index) =>
            equations.Snapshot(
                time,
                equation =>
                    Invariant($"history/{index}/{equation.Unknown.Text}") is var name
                    && equation == equations.Pressure
                    && !archive.Has(name)
                        ? equation.Initial()
                        : archive.GetField(name, equation.Space),
                compositions
            );
    }

    private static void SetFields(this Archive archive, string group, Snapshot snapshot)
    {
        foreach (var name in snapshot.Names)
            archive.SetField($"{group}/{name.Text}", snapshot[name]);
    }

    private static void SetOrigin(this Archive archive, string group, FactorOrigin origin)
    {
        archive.Set($"{group}/time", [origin.State.Time]);
        archive.Set($"{group}/storage", [origin.Storage]);
        archive.Set($"{group}/is_newton", [origin.Linearisation == Linearisation.Newton ? 1 : 0]);
        archive.Set($"{group}/extra_corrections", [origin.ExtraCorrections]);
        archive.SetElasticStep(group, origin.State.Compositions.ElasticStep);
        archive.SetFields(group, origin.State);
        foreach (var (index, composition) in origin.State.Compositions.Compositions.Index())
            archive.SetField(Invariant($"{group}/compositions/{index}"), origin.State.Compositions[composition]);
    }

    /// <summary>Format version 1 leaves out what a matrix did not depend on, for which the present will do.</summary>
    private static FactorOrigin GetOrigin(this Archive archive, string group, Snapshot present)
    {
        Composition[] carried = [.. present.Compositions.Compositions];
        var projections = carried.Select(
            (composition, index) => Stored(Invariant($"compositions/{index}"), present.Compositions[composition])
        );
        var time = archive.Get<double>($"{group}/time").FirstOrDefault(present.Time);
        return new FactorOrigin(
            present.At(
                time,
                name => Stored(name.Text, present[name]),
                new CompositionFields(carried, [.. projections]) { ElasticStep = archive.GetElasticStep(group) }
            ),
            archive.Get<double>($"{group}/storage").FirstOrDefault(),
            archive.Get<int>($"{group}/is_newton") is [1] ? Linearisation.Newton : Linearisation.Picard,
            archive.Get<int>($"{group}/extra_corrections")[0]
        );

        Field Stored(string name, Field otherwise) =>
            archive.Fits($"{group}/{name}", otherwise.Space)
                ? archive.GetField($"{group}/{name}", otherwise.Space)
                : otherwise;
    }
}
