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
        archive.Set("history/flow_residual", [history.FlowResidual]);
        foreach (var (index, level) in history.Levels.Index())
            archive.SetFields(Invariant($"history/{index}"), level);
        if (history.Grid is { } grid)
            archive.SetGrid(grid);
        foreach (var part in history.Parts.All)
            part.Write(archive);
        foreach (var (equation, origin) in history.Factors)
            archive.SetOrigin($"{equation}_factors", origin);
    }

    /// <summary>The times of the levels, the newest first.</summary>
    public static double[] GetTimes(this Archive archive)
    {
        var times = archive.GetIndex<double>("history/times", "history");
        var areFalling = times.Zip(times.Skip(1)).All(pair => pair.First > pair.Second);
        Archive.Require("history/times", times.Length > 0 && areFalling);
        return times;
    }

    /// <summary>The history in the spaces of some equations, with the states that their parts have read.</summary>
    public static History GetHistory(this Archive archive, CoupledEquations equations, PartStates parts)
    {
        var compositions = parts.Compositions();
        Snapshot[] levels = [.. archive.GetTimes().Select(Level)];
        var factorised = equations.All.Where(equation => archive.Has($"{equation.Name}_factors/extra_corrections"));
        return new History(levels, archive.Single("history/tolerance", UnknownTolerance))
        {
            Parts = parts,
            FlowResidual = archive.Single("history/flow_residual", double.NaN),
            Steps = (long)archive.Single<double>("history/steps"),
            InitialRange = archive.Has("history/initial_range") ? archive.Get<double>("history/initial_range", 2) : [],
            Factors = factorised.ToImmutableDictionary(
                equation => equation.Name,
                equation => archive.GetOrigin($"{equation.Name}_factors", equations, levels[0])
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
        archive.Set($"{group}/storage", [origin.Policy.Storage]);
        archive.Set($"{group}/is_newton", [origin.Linearisation == Linearisation.Newton ? 1 : 0]);
        archive.Set($"{group}/extra_corrections", [origin.Policy.ExtraCorrections]);
        archive.SetScalars(group, origin.State.Compositions.Scalars);
        if (origin.State.Layer.Motion is { } motion)
        {
            archive.SetField($"{group}/displacement", motion.Displacement);
            motion.Write(archive, group);
        }

        archive.SetFields(group, origin.State);
        foreach (var (index, composition) in origin.State.Compositions.Compositions.Index())
            archive.SetField(Invariant($"{group}/compositions/{index}"), origin.State.Compositions[composition]);
    }

    /// <summary>Format version 1 leaves out what a matrix did not depend on, for which the present will do.</summary>
    private static FactorOrigin GetOrigin(
        this Archive archive,
        string group,
        CoupledEquations equations,
        Snapshot present
    )
    {
        if (equations.Layer.Motion is { } motion && archive.Has($"{group}/displacement"))
        {
            var displacement = archive.GetField($"{group}/displacement", motion.Displacement.Space);
            equations = equations.MovedTo(MeshMotion.Read(archive, group, equations.Layer, displacement));
        }

        Composition[] carried = [.. present.Compositions.Compositions];
        var compositions = new CompositionFields(carried, [.. carried.Select(Projected)])
        {
            Scalars = archive.GetScalars(group, present.Compositions.Scalars.Keys),
        };
        return new FactorOrigin(
            equations.Snapshot(archive.Single($"{group}/time", present.Time), Stored, compositions),
            archive.Single($"{group}/is_newton", 0) == 1 ? Linearisation.Newton : Linearisation.Picard,
            new FactorPolicy(archive.Single($"{group}/storage", 0.0), archive.Single<int>($"{group}/extra_corrections"))
        );

        Field Stored(Equation equation) =>
            $"{group}/{equation.Unknown.Text}" is var name && archive.Has(name)
                ? archive.GetField(name, equation.Space)
                : present[equation.Unknown].In(equation.Space);

        // The model may project a composition in another way than the one that was stored.
        Field Projected(Composition composition, int index)
        {
            var name = Invariant($"{group}/compositions/{index}");
            var now = present.Compositions[composition];
            var space = now.Space.On(equations.Layer.Mesh);
            var isOther =
                !archive.Has(name) || archive.Fits(name, FunctionSpace.Discontinuous(space.Mesh, 1 - space.Degree));
            return isOther ? now.In(space) : archive.GetField(name, space);
        }
    }
}
