using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>A <see cref="History"/> as arrays. It stores whatever fields the snapshots have, by their names.</summary>
internal static class HistoryArchive
{
    // Format version 1 does not hold the tolerance. This allows for one that was ten times the default.
    private const double UnknownTolerance = 1e-5;

    private const string FieldNames = "history/field_names";
    private const string ScalarNames = "history/scalar_names";

    public static void SetHistory(this Archive archive, History history)
    {
        archive.Set("history/times", history.Levels.Select(level => level.Time));
        archive.Set("history/steps", [(double)history.Steps]);
        archive.Set("history/order", [history.Order]);
        archive.Set<double>("history/event", history.Event is { } time ? [time] : []);
        archive.Set<double>("history/bounds", history.Bounds is var (low, high) ? [low, high] : []);
        archive.SetReport(history.Report, history.Forecast);
        archive.SetCompositions("history/0", history.Present.Compositions);
        archive.SetRestraints("history/0", history.Present);
        archive.Set(FieldNames, history.Present.Names.Where(name => name.IsOwn).Select(name => name.Text));
        archive.Set(ScalarNames, history.Present.ScalarNames);
        foreach (var (name, unbounded) in history.Unbounded)
            archive.SetField(UnboundedOf(name), unbounded);
        foreach (var (name, largest) in history.Largest)
            archive.Set(LargestOf(name), [largest]);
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

    /// <summary>Refuses a model with other fields or scalars than the stored ones.</summary>
    public static void RequireUnknownsOf(this Archive archive, ConvectionModel model)
    {
        Compare("fields", archive.Get<string>(FieldNames), [.. model.Fields.Select(field => field.Name)]);
        Compare("scalars", archive.Get<string>(ScalarNames), [.. model.Scalars.Select(scalar => scalar.Name)]);

        static void Compare(string kind, string[] stored, string[] own)
        {
            if (stored.ToHashSet().SetEquals(own))
                return;
            throw new ArgumentException(
                $"The checkpoint and the model have other {kind}. Only the checkpoint has [{string.Join(", ", stored.Except(own))}], "
                    + $"and only the model has [{string.Join(", ", own.Except(stored))}]. Restore into a model with the "
                    + $"checkpoint's {kind}; another model can then evolve that state.",
                nameof(model)
            );
        }
    }

    /// <summary>The history in the spaces of some equations, with the states that their parts have read.</summary>
    public static History GetHistory(this Archive archive, CoupledEquations equations, PartStates parts)
    {
        var compositions = archive.GetCompositions("history/0", parts.Compositions(), equations.Layer.Mesh);
        Snapshot[] levels = [.. archive.GetTimes().Select(Level)];
        levels[0] = archive.Restrained("history/0", levels[0], equations);
        var order = archive.Single("history/order", otherwise: 2);
        Archive.Require("history/order", order >= Math.Min(1, levels.Length - 1) && order <= StepFormula.HighestOrder);
        var factorised = equations.All.Where(equation => archive.Has($"{equation.Name}_factors/extra_corrections"));
        return new History(levels, archive.Single("history/tolerance", UnknownTolerance))
        {
            Parts = parts,
            FlowResidual = archive.Single("history/flow_residual", double.NaN),
            Steps = (long)archive.Single<double>("history/steps"),
            Order = order,
            Event = archive.Has("history/event") ? archive.GetTime() : null,
            Bounds = archive.GetBounds(equations, levels[0]),
            Unbounded = Stored(UnboundedOf)
                .ToImmutableDictionary(name => name, name => archive.GetField(UnboundedOf(name), equations.Heat.Space)),
            Largest = Stored(LargestOf)
                .ToImmutableDictionary(name => name, name => archive.Single<double>(LargestOf(name))),
            Report = archive.GetReport(),
            Forecast = archive.GetForecast(),
            Factors = factorised.ToImmutableDictionary(
                equation => equation.Name,
                equation => archive.GetOrigin($"{equation.Name}_factors", equations, levels[0])
            ),
        };

        IEnumerable<FieldName> Stored(Func<FieldName, string> path) =>
            levels[0].Transported.Where(name => archive.Has(path(name)));

        Snapshot Level(double time, int index) =>
            equations.Snapshot(
                time,
                equation =>
                    Invariant($"history/{index}/{equation.Unknown.Key}") is var name
                    && equation == equations.Pressure
                    && !archive.Has(name)
                        ? equation.Initial()
                        : archive.GetField(name, equation.Space),
                compositions
            );
    }

    private static string UnboundedOf(FieldName name) => $"history/0/unbounded_{name.Key}";

    private static string LargestOf(FieldName name) => $"history/largest_{name.Key}";

    private static void SetFields(this Archive archive, string group, Snapshot snapshot)
    {
        foreach (var name in snapshot.Names)
            archive.SetField($"{group}/{name.Key}", snapshot[name]);
    }

    private static void SetOrigin(this Archive archive, string group, FactorOrigin origin)
    {
        archive.Set($"{group}/time", [origin.State.Time]);
        archive.Set($"{group}/storage", [origin.Policy.Storage]);
        archive.Set($"{group}/is_newton", [origin.Linearisation == Linearisation.Newton ? 1 : 0]);
        archive.Set($"{group}/extra_corrections", [origin.Policy.ExtraCorrections]);
        archive.Set($"{group}/fresh_solves", [origin.Policy.FreshSolves]);
        archive.SetScalars(group, origin.State.Compositions.Scalars);
        if (origin.State.Layer.Motion is { } motion)
        {
            archive.SetField($"{group}/displacement", motion.Displacement);
            motion.Write(archive, group);
        }

        archive.SetFields(group, origin.State);
        archive.SetCompositions(group, origin.State.Compositions);
        archive.SetRestraints(group, origin.State);
    }

    /// <summary>Up to format version 3, a file has the first range alone, which sources may since have widened.</summary>
    private static Interval? GetBounds(this Archive archive, CoupledEquations equations, Snapshot present)
    {
        var name = archive.Has("history/bounds") ? "history/bounds" : "history/initial_range";
        if (!archive.Has(name))
            return null;

        var stored = archive.Get<double>(name, 2);
        Archive.Require(name, stored[0] <= stored[1]);
        var range = new Interval(stored[0], stored[1]);
        if (archive.Has("history/bounds"))
            return range;

        var form = equations.Heat.FormAt(equations.Tabulate(present), TimeDerivative.Steady);
        return form.HasSources || form.Boundary.ChangesInTime
            ? range.With(present.Temperature.Minimum).With(present.Temperature.Maximum)
            : MaximumPrinciple.After(range, present.Temperature, duration: 0, form, () => form);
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

        var compositions = archive
            .GetCompositions(group, present.Compositions, equations.Layer.Mesh)
            .With(archive.GetScalars(group, present.Compositions.Scalars.Keys));
        return new FactorOrigin(
            archive.Restrained(
                group,
                equations.Snapshot(archive.Single($"{group}/time", present.Time), Stored, compositions),
                equations
            ),
            archive.Single($"{group}/is_newton", 0) == 1 ? Linearisation.Newton : Linearisation.Picard,
            new FactorPolicy(
                archive.Single($"{group}/storage", 0.0),
                archive.Single<int>($"{group}/extra_corrections"),
                archive.Single($"{group}/fresh_solves", 0)
            )
        );

        Field Stored(Equation equation) =>
            $"{group}/{equation.Unknown.Key}" is var name && archive.Has(name)
                ? archive.GetField(name, equation.Space)
                : present[equation.Unknown].In(equation.Space);
    }
}
