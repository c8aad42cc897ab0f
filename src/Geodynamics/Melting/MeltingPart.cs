namespace Geodynamics;

/// <summary>
/// Melting's share of a run. A tracer melts after the solves, and then owes the latent heat. The next step first takes that
/// from the temperature and from all its earlier levels, which keeps the heat exactly and leaves the history smooth.
/// </summary>
/// <param name="melting">The user's description.</param>
/// <param name="top">The name of the boundary on which crust forms.</param>
internal sealed class MeltingPart(Melting melting, string top) : StepPart
{
    /// <summary>The name among the tracers' scalars of the heat that the latest step has gained in a unit of time.</summary>
    public const string Power = "melting_power";

    // The error of a degree of melting.
    private const double Tolerance = 1e-10;

    // The root mean square of the degrees by which the tracers have melted in the latest step.
    private double melted;

    /// <summary>The melt in a unit of a tracer's mass whose latent heat is still owed.</summary>
    public static Composition Owed { get; } = new("melt_owed", _ => 0) { Role = CompositionRole.Hidden };

    /// <summary>The degree of melting follows the hottest state that a tracer has seen.</summary>
    public override bool SamplesState => melted > 0;

    /// <summary>Some tracers with room for that.</summary>
    public static Tracers AddTo(Tracers tracers) => tracers.Carrying(Owed, SplitRates.TimeInside).With(Power, 0);

    /// <summary>What is above its solidus at the start has melted before, so it is depleted, but makes no crust.</summary>
    public override History AfterFirstFlow(CoupledEquations equations, History start)
    {
        var tracers = TracerPart.In(start.Parts);
        var degrees = Degrees(tracers, equations.Tabulate(start.Present), takesHeat: false);
        if (start.Steps > 0 || !Array.Exists(degrees, degree => degree.After > degree.Before))
            return start;

        var parts = start.Parts.With(new TracerHistory(WithDepletion(tracers, degrees)));
        return RunStart.WithFlow(
            equations,
            start with
            {
                Levels = [start.Present.With(parts.Compositions())],
                Parts = parts,
            }
        );
    }

    /// <summary>Elements decay ahead, so that the laws read them as they are at the end of the step.</summary>
    public override History BeforeStep(CoupledEquations equations, History history, double duration)
    {
        var tracers = Decayed(TracerPart.In(history.Parts), _ => duration);
        history = history with { Parts = history.Parts.With(new TracerHistory(tracers)) };
        return melting.LatentHeat == 0 ? history : Cooled(equations, history, duration);
    }

    public override void AfterFlow(Step step)
    {
        if (step.IsTrial)
            return;

        // Those that have entered in this step missed its decay.
        var tracers = TracerPart.In(step.Parts);
        var inside = tracers.Values(SplitRates.TimeInside);
        if (inside.Any(time => time != 0))
            tracers = Decayed(tracers, tracer => inside[tracer])
                .With([(SplitRates.TimeInside, new double[tracers.Count])]);
        var degrees = Degrees(tracers, step.Equations.Tabulate(step.State), takesHeat: true);
        melted = Math.Sqrt(degrees.Average(degree => Math.Pow(degree.After - degree.Before, 2)));
        if (melted > 0)
            tracers = melting.Crust is null
                ? Retained(tracers, degrees)
                : new Extraction(melting, tracers, degrees).ToTopOf(new Columns(step.Equations.Layer, top));
        step.Parts = step.Parts.With(new TracerHistory(tracers));
    }

    /// <summary>The laws and the temperature see the melt a step late. That error does not add up over the steps.</summary>
    public override StepError Error(Step step, StepFormula formula) =>
        StepError.Of("the melting", melted, StepFormula.ScatterDiscount);

    private History Cooled(CoupledEquations equations, History history, double duration)
    {
        var (tracers, table) = (TracerPart.In(history.Parts), equations.Tabulate(history.Present));
        var owed = tracers.Project(Owed);
        var byCell = new Field(owed.Space, [.. owed.Values.Zip(Coolings(table), (melt, cooling) => melt * cooling)]);
        var smooth = byCell.MeansAtVertices(FunctionSpace.Continuous(tracers.Mesh, 1));
        var space = table.Temperature.Space;
        var fall = new Field(equations.Heat.WithoutFixed(Field.Interpolate(space, smooth.Value).Values), space);

        // The smoothing and the fixed nodes would change the amount, which the tracers know.
        var heat = HeatOwed(tracers, table);
        var taken = table.Layer.Integrate(space.Degree + 1, point => table.Capacity(point) * fall.Value(point));
        fall = (taken > 0 ? heat / taken : 0) * fall;
        var settled = tracers.With([(Owed, new double[tracers.Count])]).With(Power, -heat / duration);
        var cooled = history.Map(level =>
            level.With(FieldName.Temperature, level.Temperature - fall.In(level.Temperature.Space))
        );
        return cooled with
        {
            Parts = history.Parts.With(new TracerHistory(settled)),
            Bounds = history.Bounds is { } bounds
                ? bounds.With(Math.Max(cooled.Present.Temperature.Minimum, bounds.Low - fall.Maximum))
                : null,
        };
    }

    private double HeatOwed(Tracers tracers, MaterialTable table)
    {
        var conserved = table.Snapshot.Domain.Density;
        var densities = tracers.Mesh.AtCentroids(point =>
            (table.Laws.Density is { } law ? table.Evaluate(law, point) : 1) / (conserved?.Invoke(point.Position) ?? 1)
        );
        var (owed, masses, cells) = (tracers.Values(Owed), tracers.Masses, tracers.Cells);
        return melting.LatentHeat
            * Enumerable
                .Range(0, tracers.Count)
                .Sum(tracer => owed[tracer] * masses[tracer] * densities[cells[tracer]]);
    }

    /// <summary>The tracers once each has decayed for its own time.</summary>
    private Tracers Decayed(Tracers tracers, Func<int, double> duration)
    {
        foreach (var element in melting.Elements.Where(element => double.IsFinite(element.HalfLife)))
        {
            var parent = tracers.Values(element.Concentration);
            double[] lost =
            [
                .. parent.Select((value, tracer) => -value * double.Exp2M1(-duration(tracer) / element.HalfLife)),
            ];
            tracers = tracers.With([(element.Concentration, [.. parent.Zip(lost, (own, part) => own - part)])]);
            if (element.Daughter is { } daughter)
                tracers = tracers.With([
                    (daughter, [.. tracers.Values(daughter).Zip(lost, (own, part) => own + part)]),
                ]);
        }

        return tracers;
    }

    private Tracers Retained(Tracers tracers, MeltDegree[] degrees)
    {
        var owed = tracers.Values(Owed).Zip(degrees, (melt, degree) => melt + degree.After - degree.Before);
        return WithDepletion(tracers, degrees).With([(Owed, [.. owed])]);
    }

    private Tracers WithDepletion(Tracers tracers, MeltDegree[] degrees)
    {
        var depletions = tracers
            .Values(melting.Depletion)
            .Zip(degrees, (own, degree) => own + degree.Fertile * (degree.After - degree.Before));
        return tracers.With([(melting.Depletion, [.. depletions])]);
    }

    /// <summary>L/c in each cell.</summary>
    private double[] Coolings(MaterialTable table) =>
        table.Layer.Mesh.AtCentroids(point =>
            melting.LatentHeat / (table.Laws.HeatCapacity is { } law ? table.Evaluate(law, point) : 1)
        );

    /// <summary>Each tracer's degree of melting now, and once it is in equilibrium with a state.</summary>
    private MeltDegree[] Degrees(Tracers tracers, MaterialTable table, bool takesHeat)
    {
        var (pressure, temperature) = (table.Pressure, table.Temperature);
        var conditions = tracers.Sample(at => (Pressure: pressure.Value(at), Temperature: temperature.Value(at)));
        var coolings = Coolings(table);
        var (depletions, owed) = (tracers.Values(melting.Depletion), tracers.Values(Owed));
        var crusts = melting.Crust is null ? null : tracers.Values(melting.Crust);
        var degrees = new MeltDegree[tracers.Count];
        var cells = tracers.Cells;
        Parallelism.ForEach(degrees.Length, Tracers.TracersPerTask, tracer =>
        {
            var fertile = 1 - Math.Clamp(crusts?[tracer] ?? 0, 0, 1);
            var before = fertile > Tolerance ? Math.Clamp(depletions[tracer] / fertile, 0, 1) : 1;
            var cooling = coolings[cells[tracer]];
            var (own, warmth) = (conditions[tracer].Pressure, conditions[tracer].Temperature - cooling * owed[tracer]);

            // With extraction, the same melt is a larger share of the mass that is left.
            var perDegree =
                !takesHeat ? 0
                : crusts is null ? cooling
                : cooling * fertile / (1 - before);
            var after = Equilibrium(own, warmth, before, perDegree);
            degrees[tracer] = new MeltDegree(fertile, before, after);
        });
        return degrees;
    }

    /// <summary>The F that has F = MeltFraction(P, T − cooling · (F − before)), or the old one if that is larger.</summary>
    private double Equilibrium(double pressure, double temperature, double before, double cooling)
    {
        var most = before < 1 ? Fraction(pressure, temperature) : 0;
        if (most <= before + Tolerance || cooling == 0)
            return most > before + Tolerance ? most : before;

        // Bisection copes with a law that jumps, as at a eutectic.
        var least = before;
        while (most - least > Tolerance)
        {
            var middle = (least + most) / 2;
            (least, most) =
                Fraction(pressure, temperature - cooling * (middle - before)) > middle
                    ? (middle, most)
                    : (least, middle);
        }

        return least;
    }

    private double Fraction(double pressure, double temperature) =>
        melting.MeltFraction(pressure, temperature) is var fraction && fraction is >= 0 and <= 1
            ? fraction
            : throw new ArgumentException(
                Invariant(
                    $"The MeltFraction must be from 0 to 1, but it is {fraction} at the pressure {pressure} and the temperature {temperature}."
                )
            );
}

/// <summary>How far a tracer has melted.</summary>
/// <param name="Fertile">The share of it that is not crust.</param>
/// <param name="Before">The degree of melting of that share before a step's melting.</param>
/// <param name="After">The same after it.</param>
internal readonly record struct MeltDegree(double Fertile, double Before, double After)
{
    /// <summary>The share of the tracer's present mass that leaves as melt, if all earlier melt has left.</summary>
    public double Extracted => After > Before ? Fertile * (After - Before) / (1 - Before) : 0;
}
