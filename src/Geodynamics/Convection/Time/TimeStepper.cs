namespace Geodynamics;

/// <summary>
/// Second-order steps. The tracers and the temperature move with the flow extrapolated from the last two steps, the latter by
/// backward differences; then the flow is solved for them. Both solves start from a prediction, and reuse factors while those serve.
/// </summary>
internal sealed class TimeStepper : IDisposable
{
    private const int Retries = 5;

    // A good prediction needs one correction. A level more than the degree asks for keeps the solves' errors from growing in it.
    private const int PredictionDegree = 4;
    private const int KeptLevels = PredictionDegree + 2;

    // Factors are renewed once their age has cost a few times as much as new ones do.
    private const int MostExtraCorrections = 16;

    // Heat factors for a step of another length converge so slowly that a small change would not mean a small error.
    private const double LargestStorageMismatch = 0.2;

    private readonly CoupledSolvers solvers;
    private readonly TimeStepping options;
    private readonly CancellationToken cancellationToken;
    private ConvectionState state;

    public TimeStepper(ConvectionModel model, ConvectionState start, TimeStepping options, CancellationToken cancellationToken)
    {
        (solvers, this.options, this.cancellationToken) = (new(model), options, cancellationToken);
        if (!ReferenceEquals(start.Model, model))
        {
            var temperature = solvers.Heat.Constrain(start.Temperature.TransferTo(solvers.Equation.Space));
            state = solvers.StartFrom(temperature, CarryOver(start.Tracers, model), start.Time, solvers.TransferFlow(start), cancellationToken);
            return;
        }

        var history = start.History.In(solvers.Equation.Space, solvers.Stokes.Space);
        state = solvers.State(start.Material with { Temperature = history.Levels[0].Temperature }, start.Tracers, history);
        if (history.Stokes is { } stokes)
            solvers.Stokes.Factorise(solvers.Flow(stokes.Flow, stokes.Material), stokes.Linearisation);
        if (history.Heat is { } heat)
            solvers.Heat.Factorise(solvers.Equation.CreateForm(new(solvers.Flow(heat.Flow, state.Material).Velocity, null, heat.Storage)));
    }

    /// <summary>The next state, or null at the end time.</summary>
    public ConvectionState? Advance()
    {
        if (state.Time >= options.EndTime)
            return null;
        var (time, history) = (StepControl.NextTime(state, solvers.Layer.Thickness, options), state.History);
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                return state = time > state.Time ? Step(time, history) : throw new ArithmeticException("The step is too short to change the time.");
            }
            catch (ArithmeticException exception)
            {
                if (attempt == Retries)
                {
                    throw new ConvergenceException(
                        Invariant($"The step from time {state.Time} failed at {Retries + 1} lengths, down to {time - state.Time:G3}: {exception.Message}"), [], exception);
                }

                (time, history) = (state.Time + (time - state.Time) / 4, history with { Stokes = null, Heat = null });
            }
        }
    }

    public void Dispose() => solvers.Dispose();

    /// <summary>A state's tracers go on if they carry what the model's do; otherwise the model's own start afresh.</summary>
    private static Tracers? CarryOver(Tracers? earlier, ConvectionModel model)
    {
        if (earlier is null || model.Tracers is not { } own || own.Compositions.Any(wanted => earlier.Compositions.All(carried => carried.Name != wanted.Name)))
            return model.Tracers;
        var placed = earlier.Mesh == model.Mesh
            ? earlier
            : Tracers.At(model.Mesh, earlier.Positions.Select(position => model.Mesh.Position(model.Mesh.Nearest(position))));
        double[][] values =
            [.. own.Compositions.Select(wanted => earlier.Values(earlier.Compositions.First(carried => carried.Name == wanted.Name)).ToArray())];
        return new(model.Mesh, [.. placed.Positions], [.. placed.Cells], [.. own.Compositions], values);
    }

    private ConvectionState Step(double time, History history)
    {
        var ahead = solvers.Flow(history.Extrapolate(level => level.Flow, time, degree: 1, levels: 2), state.Material);
        var tracers = state.Tracers?.Advect(state.Flow.Velocity, ahead.Velocity, time - state.Time, options.TracerMethod);

        // Tracers that hop between cells make the history too rough for a high degree.
        var isRough = tracers is { Compositions.Count: > 0 };
        var material = solvers.Material(Predict(level => level.Temperature, roughDegree: 2), time, tracers);

        var (storage, past) = History.BackwardDifference(time, history.Levels);
        var (heat, stokes) = (history.Heat, history.Stokes);
        var keepsHeat = heat is { ExtraCorrections: < MostExtraCorrections } && Math.Abs(heat.Storage - storage) < LargestStorageMismatch * storage;
        var temperature = Iterate(material.Temperature, keepsHeat, 1e-6, (guess, linearisation, isExtra) =>
        {
            heat = linearisation == Linearisation.Previous
                ? heat! with { ExtraCorrections = heat.ExtraCorrections + (isExtra ? 1 : 0) }
                : new(ahead.Unknowns, storage);
            return solvers.ImproveTemperature(guess, solvers.Terms(ahead.Velocity, material with { Temperature = guess }, storage, past), linearisation);
        });

        material = material with { Temperature = temperature };
        var predicted = Predict(level => level.Flow, roughDegree: 1);
        var negligible = StepControl.NegligibleFlow(solvers.Layer.Thickness, time - state.Time);
        var flow = Iterate(predicted, stokes is { ExtraCorrections: < MostExtraCorrections }, negligible, (guess, linearisation, isExtra) =>
        {
            stokes = linearisation == Linearisation.Previous
                ? stokes! with { ExtraCorrections = stokes.ExtraCorrections + (isExtra ? 1 : 0) }
                : new(guess, material, linearisation);
            return solvers.Stokes.Improve(solvers.Flow(guess, material), linearisation).Unknowns;
        });

        return solvers.State(material, tracers, history with
        {
            Levels = [new(time, temperature, flow), .. history.Levels.Take(KeptLevels - 1)],
            Steps = history.Steps + 1,
            InitialRange = history.InitialRange.Length > 0 ? history.InitialRange : History.Begin(history.Levels[0]).InitialRange,
            Stokes = stokes,
            Heat = heat,
        });

        Field Predict(Func<TimeLevel, Field> field, int roughDegree) =>
            isRough ? history.Extrapolate(field, time, roughDegree, roughDegree + 1) : history.Extrapolate(field, time, PredictionDegree, KeptLevels);
    }

    /// <summary>Solves for one field. Each correction is told whether it comes after the first.</summary>
    private Field Iterate(Field guess, bool keepsFactors, double smallestScale, Func<Field, Linearisation, bool, Field> improve)
    {
        var corrections = 0;
        var iteration = new NonlinearIteration((fields, linearisation) => [improve(fields[0], linearisation, corrections++ > 0)])
        {
            Tolerance = options.Tolerance,
            SmallestScales = [smallestScale],
        };
        return iteration.Run([guess], keepsFactors ? Linearisation.Previous : Linearisation.Newton, cancellationToken)[0];
    }
}
