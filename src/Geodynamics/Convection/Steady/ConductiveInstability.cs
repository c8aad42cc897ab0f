namespace Geodynamics;

/// <summary>
/// Tests whether conduction is stable. Near rest, a steady step multiplies each mode of the temperature by Ra over that mode's
/// critical value, so power iteration finds the largest such ratio.
/// </summary>
internal static class ConductiveInstability
{
    private const double Small = 1e-5, Large = 0.2;

    /// <summary>If a steady state is conduction and unstable, that state with its growing mode added; otherwise null.</summary>
    public static Field[]? Disturb(CoupledSolvers solvers, IReadOnlyList<Field> fields, CancellationToken cancellationToken)
    {
        var (rest, range) = (fields[0], fields[0].Maximum - fields[0].Minimum);
        if (range == 0 || solvers.Flow(fields[1], solvers.Material(rest)).RootMeanSquareVelocity * solvers.Layer.Thickness > SteadySearch.WeakFlow)
            return null;
        var (basis, rolls, random) = (solvers.ImproveSteady(fields, Linearisation.Picard)[0], solvers.Layer.Rolls(), new Random(1));
        var noise = new Field(rest.Space, [.. Enumerable.Range(0, rest.Space.DofCount).Select(_ => random.NextDouble() - 0.5)]);
        var mode = solvers.Heat.Constrain(rest + noise + Field.Interpolate(rest.Space, point => rolls(point.Position))) - rest;
        var (growth, previous) = (0.0, 0.0);
        for (var step = 0; step < 200 && (step < 8 || Math.Abs(growth - previous) > 1e-4 * Math.Abs(1 - growth)); step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var image = 1 / (Small * range) * (solvers.ImproveSteady([rest + Small * range * mode, fields[1]], Linearisation.Previous)[0] - basis);
            if (!(image.Size() > 1e-8))
                return null;
            (previous, growth, mode) = (growth, image.Dot(mode) / mode.Dot(mode), 1 / image.Size() * image);
        }

        return growth > 1 ? [rest + Large * range * mode, fields[1]] : null;
    }
}
