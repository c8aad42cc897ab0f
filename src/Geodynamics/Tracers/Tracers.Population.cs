namespace Geodynamics;

// Keeping the number of tracers in each cell within bounds.
public sealed partial class Tracers
{
    internal Bounds? Population { get; init; }

    /// <summary>
    /// These tracers with their number in each cell kept within bounds, now and after each step. A new one copies its
    /// nearest neighbour. Those that leave by an outlet are dropped, and an inlet brings new ones.
    /// </summary>
    /// <param name="fewest">From 1.</param>
    /// <param name="most">No less than that. Followed tracers are never thinned out.</param>
    public Tracers KeptBetween(int fewest, int most)
    {
        Require.AboveZero(fewest, nameof(fewest));
        Require.That(most >= fewest, most, Invariant($"be at least the fewest, {fewest}"), nameof(most));
        RequireRoom((long)fewest * Mesh.Cells.Count);
        return new Tracers(this, Mesh, positions, cells, values) { Population = new Bounds(fewest, most) }.Balanced();
    }

    /// <summary>These within their bounds, if they have any.</summary>
    internal Tracers Balanced()
    {
        if (Population is not { } bounds)
            return this;
        var members = new CellMembers(Mesh, cells);
        var followed = Followed.Select(path => path.Tracer).ToHashSet();
        var surplus = new List<int>();
        var births = new List<Arrival>();
        var parents = new Dictionary<Arrival, int>();
        for (var cell = 0; cell < Mesh.Cells.Count; cell++)
        {
            var count = members[cell].Length;
            if (count > bounds.Most)
                surplus.AddRange(Spread([.. members[cell].ToArray().Except(followed)], count - bounds.Most));
            if (count >= bounds.Fewest)
                continue;
            var near = members.Around(cell);
            foreach (var birth in Gaps(cell, near, bounds.Fewest - count, bounds.Fewest))
            {
                births.Add(birth);
                parents[birth] = Nearest(near, birth.Position);
            }
        }

        surplus.Sort();
        return Replace(surplus, [.. births], (index, birth) => values[index][parents[birth]]);
    }

    /// <summary>So many of some tracers, at even steps through their list.</summary>
    private static IEnumerable<int> Spread(int[] tracers, int count) =>
        Enumerable
            .Range(0, count)
            .Select(index => (int)((index + 0.5) * tracers.Length / count))
            .Distinct()
            .Where(index => index < tracers.Length)
            .Select(index => tracers[index]);

    /// <summary>
    /// Places in a cell, each as far as it can be from the tracers nearby and from the earlier places.
    /// </summary>
    private IEnumerable<Arrival> Gaps(int cell, List<int> near, int count, int fewest)
    {
        var candidates = Array.ConvertAll(Pattern(2 * fewest), place => Mesh.Position(new Location(cell, place)));
        var distances = Array.ConvertAll(candidates, place => (positions[Nearest(near, place)] - place).LengthSquared);
        for (var found = 0; found < count; found++)
        {
            var best = candidates[Array.IndexOf(distances, distances.Max())];
            yield return Mesh.Walk(cell, best);
            for (var index = 0; index < candidates.Length; index++)
                distances[index] = Math.Min(distances[index], (candidates[index] - best).LengthSquared);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Nearest(List<int> tracers, Vector2D place)
    {
        var (nearest, least) = (-1, double.PositiveInfinity);
        foreach (var tracer in tracers)
        {
            if ((positions[tracer] - place).LengthSquared is var distance && distance < least)
                (nearest, least) = (tracer, distance);
        }

        return nearest;
    }

    /// <summary>These without some, which are listed in rising order, and with new ones at the end.</summary>
    private Tracers Replace(List<int> dropped, Arrival[] added, Func<int, Arrival, double> value)
    {
        if (dropped.Count + added.Length == 0)
            return this;
        double[][] kept = [.. values.Select((list, index) => Splice(list, place => value(index, place)))];
        return new Tracers(
            this,
            Mesh,
            Splice(positions, place => place.Position),
            Splice(cells, place => place.Location.Cell),
            kept
        )
        {
            Followed =
            [
                .. Followed.Select(path =>
                    path.Tracer < 0
                        ? path
                        : (
                            dropped.BinarySearch(path.Tracer) is < 0 and var gone ? path.Tracer - ~gone : -1,
                            path.Points
                        )
                ),
            ],
        };

        T[] Splice<T>(T[] old, Func<Arrival, T> create)
        {
            var spliced = new T[old.Length - dropped.Count + added.Length];
            var start = 0;
            foreach (var (gone, end) in dropped.Append(old.Length).Index())
            {
                old.AsSpan(start..end).CopyTo(spliced.AsSpan(start - gone));
                start = end + 1;
            }

            foreach (var (index, place) in added.Index())
                spliced[spliced.Length - added.Length + index] = create(place);
            return spliced;
        }
    }

    internal sealed record Bounds(int Fewest, int Most)
    {
        /// <summary>The number that the inflow aims at.</summary>
        public double Mean => Math.Min(Math.Sqrt((double)Fewest * Most), 4.0 * Fewest);
    }
}
