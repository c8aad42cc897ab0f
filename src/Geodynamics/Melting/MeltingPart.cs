namespace Geodynamics;

/// <summary>
/// Melting's share of a run. A tracer melts after the solves, and then owes the latent heat, which the heat equation draws
/// over about the next step. Until then the tracer counts as that much colder, so the lag changes no amount of melt.
/// </summary>
/// <param name="melting">The user's description.</param>
/// <param name="top">The name of the boundary on which crust forms.</param>
internal sealed class MeltingPart(Melting melting, string top) : StepPart
{
    // The name of the time over which owed heat is drawn, among the tracers' scalars.
    private const string Period = "melting_period";

    // The error of a degree of melting.
    private const double Tolerance = 1e-10;

    /// <summary>The melt in a unit of a tracer's mass whose latent heat is still owed.</summary>
    public static Composition Owed { get; } = new("melt_owed", _ => 0) { Role = CompositionRole.Hidden };

    /// <summary>The rate at which the present step settles that.</summary>
    public static Composition Drawn { get; } = new("melt_drawn", _ => 0) { Role = CompositionRole.HiddenField };

    /// <summary>Some tracers with room for those.</summary>
    public static Tracers AddTo(Tracers tracers) => tracers.Carrying(Owed, Drawn).With(Period, 0);

    /// <summary>What is above its solidus at the start has melted before, so it is depleted, but makes no crust.</summary>
    public override History AfterFirstFlow(CoupledEquations equations, History start)
    {
        var tracers = TracerPart.In(start.Parts);
        var degrees = Degrees(tracers, equations.Tabulate(start.Present), takesHeat: false);
        if (!Array.Exists(degrees, degree => degree.After > degree.Before))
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

    /// <summary>A step far shorter than the last draws at the same rate, or a shorter try would never be more accurate.</summary>
    public override void BeforeSolves(Step step)
    {
        if (step.IsTrial || melting.LatentHeat == 0)
            return;

        var tracers = TracerPart.In(step.Parts);
        var period = Math.Max(step.Duration, tracers.Scalars[Period] - step.Duration / 2);
        double[] owed = [.. tracers.Values(Owed)];
        var drawn = Array.ConvertAll(owed, melt => melt / period);
        var left = Array.ConvertAll(owed, melt => melt * (1 - step.Duration / period));
        step.Parts = step.Parts.With(
            new TracerHistory(tracers.With([(Owed, left), (Drawn, drawn)]).With(Period, period))
        );
    }

    public override void AfterFlow(Step step)
    {
        if (step.IsTrial)
            return;

        var tracers = melting.Elements.Aggregate(TracerPart.In(step.Parts), (own, element) =>
            Decayed(own, element, step.Duration)
        );
        var degrees = Degrees(tracers, step.Equations.Tabulate(step.State), takesHeat: true);
        if (Array.Exists(degrees, degree => degree.After > degree.Before))
            tracers = melting.Crust is null
                ? Retained(tracers, degrees)
                : new Extraction(melting, tracers, degrees).ToTopOf(new Columns(step.Equations.Layer, top));
        step.Parts = step.Parts.With(new TracerHistory(tracers));
    }

    private static Tracers Decayed(Tracers tracers, TraceElement element, double duration)
    {
        if (double.IsInfinity(element.HalfLife))
            return tracers;

        var share = -double.Exp2M1(-duration / element.HalfLife);
        var parent = tracers.Values(element.Concentration);
        tracers = tracers.With([(element.Concentration, [.. parent.Select(value => value - share * value)])]);
        return element.Daughter is { } daughter
            ? tracers.With([(daughter, [.. tracers.Values(daughter).Zip(parent, (own, value) => own + share * value)])])
            : tracers;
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

    /// <summary>Each tracer's degree of melting now, and once it is in equilibrium with a state.</summary>
    private MeltDegree[] Degrees(Tracers tracers, MaterialTable table, bool takesHeat)
    {
        var (pressure, temperature) = (table.Pressure, table.Temperature);
        var conditions = tracers.Sample(at => (Pressure: pressure.Value(at), Temperature: temperature.Value(at)));
        var coolings = tracers.Mesh.AtCentroids(point =>
            melting.LatentHeat / (table.Laws.HeatCapacity is { } law ? table.Evaluate(law, point) : 1)
        );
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
