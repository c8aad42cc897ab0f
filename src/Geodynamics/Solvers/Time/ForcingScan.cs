namespace Geodynamics;

/// <summary>
/// Looks inside a step that has been tried. A step sees the user's functions only at its ends, so its error says nothing
/// of a pulse in time between them, or of a window in a field, a scalar, a composition or a height that it has crossed. The scan
/// samples those functions on the way, which needs no solve.
/// </summary>
/// <param name="step">The last substep of the try.</param>
/// <param name="start">The history at the try's start.</param>
/// <param name="parts">The model's parts.</param>
internal sealed class ForcingScan(Step step, History start, IReadOnlyList<StepPart> parts)
{
    // A pulse is found if it lasts for one of so many parts of the rest of the run.
    private const int SamplesPerRun = 500;

    // A window is found if it is as wide as this share of its field. A step that changes the field by less
    // than two such widths, as a root mean square, is not searched.
    private const double Window = 0.01;

    private readonly double from = start.LawTime;
    private readonly double accuracy = step.Options.Accuracy;

    /// <summary>Where the step must stop instead, or null if it need not.</summary>
    /// <param name="looksForJump">Whether to search for a jump between the ends, which the step's error suggests.</param>
    public StepTarget? FirstStop(bool looksForJump)
    {
        var signals = InTime();
        var apart = from + StepTarget.Apart(from);
        var knot = apart < step.Time ? signals.Min(signal => signal.FirstKnot(Times(apart, step.Time))) : null;
        var end = knot is { } time ? time - History.Resolution(time) : step.Time;
        var pulse = signals.Min(signal => signal.FirstPulse(Times(from, end), accuracy));
        if ((pulse is not null || looksForJump) && signals.Min(signal => signal.Jump(from, pulse ?? end)) is { } jump)
            return new StepTarget(jump, StepLimit.Event, IsEvent: true);
        if (pulse is null && knot is not null)
            return new StepTarget(knot.Value, StepLimit.Event, IsEvent: true);
        return (pulse ?? FirstWindow()) is { } stop ? new StepTarget(stop, StepLimit.Event) : null;
    }

    private static double[] Evenly(double first, double last, double count)
    {
        var intervals = Math.Max(1, Math.Ceiling(count));
        return
        [
            .. Enumerable.Range(0, (int)intervals + 1).Select(index => double.Lerp(first, last, index / intervals)),
        ];
    }

    private double[] Times(double first, double last) =>
        Evenly(first, last, SamplesPerRun * (last - first) / step.Horizon);

    /// <summary>The boundary conditions that change, and the laws that read the time, all in the state at the end.</summary>
    private Signal[] InTime()
    {
        var readings = step.Equations.Laws.Readings;
        var ofBoundaries = step
            .Equations.All.SelectMany(equation => equation.Forcing())
            .Select(values => new Signal(values));
        return [.. ofBoundaries, .. readings.OfTime ? Laws(_ => step.State, holdsTime: false).Where(ReadsTime) : []];

        bool ReadsTime(Signal signal)
        {
            readings.Clear();
            signal.At(from);
            signal.At(step.Time);
            return readings.OfTime;
        }
    }

    /// <summary>The first pulse in any law along the straight way from the first state to the last.</summary>
    private double? FirstWindow()
    {
        if (step.Options.FixedStep is not null)
            return null;

        var ofParts = parts
            .Select(part => part.PassageOf(step, start))
            .OfType<Passage>()
            .Where(passage => passage.Change > 2 * Window)
            .Select(passage => WindowIn(new Signal(time => passage.At(Share(time))), passage.Change / Window));
        return ofParts.Append(FirstWindowOfFields()).Min();
    }

    private double Share(double time) => (time - from) / (step.Time - from);

    private double? WindowIn(Signal signal, double widths) =>
        signal.FirstPulse(Evenly(from, step.Time, widths), accuracy) ?? signal.EarlyChange(from, step.Time, accuracy);

    private double? FirstWindowOfFields()
    {
        var (first, last) = (start.Present, step.State);
        var reacting = last.Compositions.Own.Where(composition => composition.Rate is not null).ToArray();
        var widths = reacting
            .Select(composition => Widths(first.Compositions[composition], last.Compositions[composition]))
            .Concat(last.Transported.Select(name => Widths(first[name], last[name])))
            .Append(last.Scalars is null ? 0 : ScalarWidths(first.Scalars!, last.Scalars))
            .Max();
        return widths == 0 ? null : Laws(Between, holdsTime: true).Min(signal => WindowIn(signal, widths));

        Snapshot Between(double time)
        {
            var share = Share(time);
            var compositions = last.Compositions.Map(
                (composition, _) =>
                    reacting.Contains(composition)
                        ? Blend(first.Compositions[composition], last.Compositions[composition], share)
                        : last.Compositions[composition]
            );
            return last.Map(name =>
                    name == FieldName.Flow || name == FieldName.Pressure
                        ? last[name]
                        : Blend(first[name], last[name], share)
                )
                .With(compositions);
        }
    }

    private double ScalarWidths(Field first, Field last) =>
        step.Equations.Scalars!.Distance(first, last) / Window is > 2 and var widths ? Math.Min(widths, 2 / Window) : 0;

    private static Field Blend(Field first, Field last, double share) =>
        last.Plus(1 - share, first.In(last.Space) - last);

    /// <summary>The number of windows that a field has crossed somewhere, or 0 if it has hardly changed.</summary>
    private static double Widths(Field first, Field last)
    {
        var change = last - first.In(last.Space);
        var width = Window * Math.Max(first.LargestMagnitude, last.LargestMagnitude);
        return change.RootMeanSquareOfCellMeans() <= 2 * width ? 0 : change.LargestMagnitude / width;
    }

    /// <summary>The laws of the material at the centroids, and those of the parts, in a state for each time.</summary>
    /// <param name="state">Gives that state.</param>
    /// <param name="holdsTime">
    /// Whether only the state changes. A straight way between two states does not follow the time as a stiff law does, and
    /// leaves nothing but noise in a constraint.
    /// </param>
    private IEnumerable<Signal> Laws(Func<double, Snapshot> state, bool holdsTime)
    {
        var equations = step.Equations;
        var table = equations.Tabulate(step.State);
        foreach (var property in equations.Laws.Properties)
            yield return Of(equations.Layer.Mesh, (then, point) => then.Evaluate(property, point));
        foreach (var law in equations.Laws.Vectors)
        {
            yield return Of(equations.Layer.Mesh, (then, point) => law(new MaterialState(then, point)).X);
            yield return Of(equations.Layer.Mesh, (then, point) => law(new MaterialState(then, point)).Y);
        }

        foreach (var index in equations.Scalars?.Indices.Where(IsFollowed) ?? [])
            yield return new Signal(time => [equations.Scalars!.Laws(Alone(time))[index]]);
        foreach (var change in equations.Laws.PhaseChanges)
            yield return Of(equations.Layer.Mesh, (then, point) => change.At(new MaterialState(then, point)).Steepness);
        if (equations.Laws.Viscosity is not null && equations.Momentum.FlowIn(table).Velocity is var velocity)
            yield return Of(velocity.Mesh, (then, point) =>
                Math.Log(then.ViscosityAt(point, table.StrainRate(velocity, point)))
            );
        foreach (var values in parts.SelectMany(part => part.Forcing(step, state)))
            yield return new Signal(values);

        double Clock(double time) => holdsTime ? step.Time : time;

        bool IsFollowed(int scalar) => !holdsTime || equations.Scalars!.All[scalar].HasRate;

        History Alone(double time)
        {
            var then = state(time);
            return ScalarEquation.Alone(
                then.At(Clock(time), name => then[name], then.Compositions),
                TimeDerivative.Steady
            );
        }

        Signal Of(Mesh mesh, Func<MaterialTable, MeshPoint, double> law) =>
            new(time =>
            {
                var then = table.At(Clock(time), state(time));
                return mesh.AtCentroids(point => law(then, point));
            });
    }
}
