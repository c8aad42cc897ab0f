namespace Geodynamics;

/// <summary>The search for a steady state on one mesh. Its fields are the temperature and the unknowns of the flow.</summary>
internal sealed class SteadySearch(CoupledSolvers solvers, double tolerance, int maximumIterations, Action<double> report, CancellationToken cancellationToken)
    : IProgress<double>
{
    // A flow with a smaller stream function carries next to no heat, so its changes count as absolute.
    private const double WeakFlow = 0.1;

    private readonly List<double> changes = [];

    public IReadOnlyList<Field> Find(IReadOnlyList<Field> start, Linearisation first)
    {
        var found = TryIterate(start, first, limit: (int)Tune.Get("PLAIN", 150));
        if (found is not null && Disturb(found) is { } disturbed)
            (start, found) = (disturbed, null);

        // Time leads to a stable state where iteration wanders, and the iteration then finishes what time would do slowly.
        var march = new PseudoTime(solvers, start);
        for (var round = 1; found is null; round++)
        {
            for (var step = 0; step < Tune.Get("STEPS", 40); step++)
                Report(march.Advance(Tune.Get("TARGET", 0.1) / Math.Sqrt(round)));
            found = TryIterate(march.Fields, Linearisation.Newton, limit: (int)Tune.Get("TRY", 40));
            found = found is not null && Disturb(found) is null ? found : null;
        }

        return found;
    }

    public void Report(double value)
    {
        cancellationToken.ThrowIfCancellationRequested();
        changes.Add(value);
        report(value);
        if (changes.Count >= maximumIterations && !(value < tolerance))
        {
            throw new ConvergenceException(
                Invariant($"No steady state was found in {changes.Count} iterations. The flow may not settle, which Evolve would show, or the mesh may be too coarse."), changes);
        }
    }

    private IReadOnlyList<Field>? TryIterate(IReadOnlyList<Field> start, Linearisation first, int limit)
    {
        var iteration = new NonlinearIteration(Step) { Tolerance = tolerance, MaximumIterations = limit, Damping = 0.5, SmallestScales = [1e-6, WeakFlow], Progress = this };
        try
        {
            return iteration.Run(start, first, cancellationToken);
        }
        catch (ArithmeticException) when (changes.Count > 0 && changes.Count < maximumIterations)
        {
            return null;
        }
    }

    /// <summary>Corrects the flow for the temperature, and then the temperature for the new flow.</summary>
    private Field[] Step(IReadOnlyList<Field> fields, Linearisation linearisation)
    {
        if (Tune.Get("TRACE", 0) > 0 && linearisation != Linearisation.Previous) Console.Error.Write(linearisation.ToString()[0]);
        var material = solvers.Material(fields[0]);
        var flow = solvers.Stokes.Improve(solvers.Flow(fields[1], material), linearisation);
        return [solvers.ImproveTemperature(fields[0], solvers.Terms(flow.Velocity, material), linearisation), flow.Unknowns];
    }

    /// <summary>
    /// If the state is conduction and unstable, returns it with its growing mode added. Near rest, a step multiplies each mode
    /// by Ra over that mode's critical value, so power iteration finds the largest such ratio.
    /// </summary>
    private Field[]? Disturb(IReadOnlyList<Field> fields)
    {
        const double Small = 1e-5, Large = 0.2;
        var (rest, range) = (fields[0], fields[0].Maximum - fields[0].Minimum);
        if (range == 0 || solvers.Model.Rayleigh == 0 || solvers.Flow(fields[1], solvers.Material(rest)).RootMeanSquareVelocity * solvers.Layer.Thickness > WeakFlow)
            return null;
        var basis = Step(fields, Linearisation.Picard);
        var (rolls, random) = (solvers.Layer.Rolls(), new Random(1));
        var mode = Field.Interpolate(rest.Space, point => rolls(point.Position)) + new Field(rest.Space, [.. Enumerable.Range(0, rest.Space.DofCount).Select(_ => random.NextDouble() - 0.5)]);
        for (var (step, growth) = (0, 0.0); step < 200; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            mode = 1 / Size(mode) * (solvers.Heat.Constrain(rest + mode) - rest);
            var image = 1 / (Small * range) * (Step([rest + Small * range * mode, fields[1]], Linearisation.Previous)[0] - basis[0]);
            var (previous, product) = (growth, rest.Space.Mesh.Integrate(2, point => image.Value(point) * mode.Value(point)));
            growth = product / rest.Space.Mesh.Integrate(2, point => Math.Pow(mode.Value(point), 2));
            if (Size(image) == 0 || (step > 8 && Math.Abs(growth - previous) < 1e-4 * Math.Abs(1 - growth)) || step == 199)
                return growth > 1 ? [rest + Large * range / Size(image) * image, fields[1]] : null;
            mode = image;
        }

        return null;

        static double Size(Field field) => Math.Max(field.Maximum, -field.Minimum);
    }
}
