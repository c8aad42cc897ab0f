namespace Geodynamics;

/// <summary>The adjoint of a run's misfit, for states that are given from the last to the first.</summary>
internal sealed class RunAdjoint(ModelVariant present, double tolerance)
{
    private readonly CoupledEquations equations = present.Equations;
    private readonly StepAdjoint steps = new(present.Equations, tolerance);
    private readonly LevelLoads pending = [];

    /// <summary>Goes back through the step that led to a state, which adds a functional to the misfit or nothing.</summary>
    /// <returns>The adjoint of each equation that the step has solved, by its unknown.</returns>
    public Dictionary<FieldName, Field> Reverse(ConvectionState state, Functional? functional)
    {
        var (history, time) = (state.History, state.History.Present.Time);
        var formula = history.Derivatives;
        var atEnd = new LinearisedState(equations, history.Present, formula.Derivative);
        var stepped = new LinearisedState(equations, history.AsStepped(formula), formula.Derivative);
        if (equations.Scalars is not { } scalars)
            return AdjointsOf(functional, pending);

        // Later steps have read this level, whose fixed values follow its scalars too.
        var later = pending
            .Where(entry => entry.Key.Time == time)
            .ToDictionary(entry => entry.Key.Name, entry => entry.Value.ToArray());
        var adjoints = AdjointsOf(functional, pending);
        var bordering = new ScalarAdjoint(present, history);
        var slopes = bordering.Slopes(nudged =>
            present.Lagrangian(nudged, functional, adjoints) + ReadLater(nudged.Present)
        );

        var passed = Array.ConvertAll(scalars.Indices, _ => new LevelLoads());
        var indices = history.Levels.Length > 1 ? scalars.Indices : SolvedAtStart(scalars, history);
        bordering.AddMultipliers(adjoints, slopes, indices, index =>
            AdjointsOf(present.Model.OrderedScalars[index].Law, passed[index])
        );

        var multipliers = adjoints[FieldName.Scalars].Values;
        foreach (var index in indices)
            pending.Add(multipliers[index], passed[index]);
        double[] ofRates = [.. multipliers.Select((multiplier, index) => scalars.All[index].HasRate ? multiplier : 0)];
        foreach (var (earlier, weight) in history.Formula.Times.Zip(history.Formula.OnPast))
            pending.Add(earlier, FieldName.Scalars, weight, ofRates);

        pending.Remove((time, FieldName.Scalars));
        if (history.Levels.Length == 1)
            pending.Add(time, FieldName.Scalars, 1, slopes);
        return adjoints;

        Dictionary<FieldName, Field> AdjointsOf(Functional? own, LevelLoads loads)
        {
            var cotangent = new Cotangent(atEnd) { OfBalance = formula.Order == 0 ? null : new Cotangent(stepped) };
            own?.AddTo(cotangent, state);
            return steps.Reverse(history, cotangent, loads);
        }

        double ReadLater(Snapshot level)
        {
            var recast = equations.Recast(level);
            return later.Sum(entry => recast[entry.Key].Dot(entry.Value));
        }
    }

    /// <summary>The derivatives by the advected fields and the scalars at the start, once that has been reversed too.</summary>
    public Dictionary<FieldName, double[]> ByInitial(Snapshot start)
    {
        var loads = equations.Advected.ToDictionary(
            equation => equation.Unknown,
            equation =>
                equation.WithoutFixed(
                    pending.GetValueOrDefault((start.Time, equation.Unknown)) ?? new double[equation.Space.DofCount]
                )
        );
        if (equations.Scalars is not null)
            loads[FieldName.Scalars] = pending[(start.Time, FieldName.Scalars)];
        return loads;
    }

    private int[] SolvedAtStart(ScalarEquation scalars, History start) =>
        new ScalarSolve(scalars, state => start with { Levels = [FlowSolve.FromAfar(equations, state).State] }).Instant(
            equations,
            start
        );
}
