namespace Geodynamics;

// Keeping the number of tracers in each cell within bounds.
public sealed partial class Tracers
{
    private const int CellsPerTask = 16;

    internal Bounds? Population { get; init; }

    /// <summary>
    /// These tracers with their number in each cell kept within bounds, now and after each step. A new one is split from
    /// a neighbour, and two that are most alike merge, which keeps the mass of each composition. Those that leave by an
    /// outlet are dropped, and an inlet brings new ones.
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
        var balanced = Thinned(members, bounds.Most);
        balanced = balanced.Filled(balanced == this ? members : new CellMembers(Mesh, balanced.cells), bounds.Fewest);
        return IsAsSeeded && balanced != this ? balanced.Reseeded() : balanced;
    }

    /// <summary>Nothing has moved yet, so each tracer can have the initial values of its own place.</summary>
    private Tracers Reseeded()
    {
        var initial = Array.ConvertAll(carried, composition => Array.ConvertAll(positions, composition.InitialValue));
        return new Tracers(this, Mesh, positions, cells, initial).WithSharesOfCells();
    }

    private Tracers Thinned(CellMembers members, int most)
    {
        int[] crowded = [.. Enumerable.Range(0, Mesh.Cells.Count).Where(cell => members[cell].Length > most)];
        if (crowded.Length == 0)
            return this;

        var merged = new Tracers(
            this,
            Mesh,
            [.. positions],
            cells,
            Array.ConvertAll(values, list => list.ToArray()),
            masses: [.. masses]
        );
        var merging = new Merging(Mesh, merged.positions, merged.masses, merged.values, carried);
        var followed = Followed.Select(path => path.Tracer).ToHashSet();
        var gone = new List<int>[crowded.Length];
        Parallelism.ForEach(crowded.Length, CellsPerTask, index =>
        {
            var own = members[crowded[index]].ToArray();
            gone[index] = merging.Remove(own.Length - most, [.. own.Except(followed)], crowded[index]);
        });
        return merged.Replace([.. gone.SelectMany(list => list).Order()], [], (_, _) => 0);
    }

    /// <summary>A new tracer copies the one whose mass reaches its place, and shares that mass evenly with it.</summary>
    private Tracers Filled(CellMembers members, int fewest)
    {
        var births = new List<(Arrival Place, int Parent)>();
        var pattern = Pattern(2 * fewest);
        for (var cell = 0; cell < Mesh.Cells.Count; cell++)
        {
            if (members[cell].Length >= fewest)
                continue;
            var near = members.Around(cell);
            foreach (var place in Gaps(cell, near, fewest - members[cell].Length, pattern))
                births.Add((place, ParentAt(place.Position, near)));
        }

        if (births.Count == 0)
            return this;
        double[] shared = [.. masses];
        foreach (var (parent, children) in births.CountBy(birth => birth.Parent))
            shared[parent] /= children + 1;
        return Weighing(shared)
            .Replace([], [.. births.Select(birth => (birth.Place, shared[birth.Parent]))], (index, birth) =>
                values[index][births[birth].Parent]
            );
    }

    /// <summary>A tracer stands for an area in proportion to its mass, so a heavy one reaches further.</summary>
    private int ParentAt(Vector2D place, List<int> tracers)
    {
        var (parent, least) = (tracers[0], double.PositiveInfinity);
        foreach (var tracer in tracers)
        {
            if ((positions[tracer] - place).LengthSquared / masses[tracer] is var distance && distance < least)
                (parent, least) = (tracer, distance);
        }

        return parent;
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
    private IEnumerable<Arrival> Gaps(int cell, List<int> near, int count, Vector2D[] pattern)
    {
        var candidates = Array.ConvertAll(pattern, place => Mesh.Position(new Location(cell, place)));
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
    /// <param name="dropped">The indices of those that go.</param>
    /// <param name="added">The new ones.</param>
    /// <param name="value">Takes the index of a composition and that of a new tracer.</param>
    internal Tracers Replace(List<int> dropped, (Arrival Place, double Mass)[] added, Func<int, int, double> value)
    {
        if (dropped.Count + added.Length == 0)
            return this;
        double[][] kept = [.. values.Select((list, index) => Splice(list, tracer => value(index, tracer)))];
        return new Tracers(
            this,
            Mesh,
            Splice(positions, tracer => added[tracer].Place.Position),
            Splice(cells, tracer => added[tracer].Place.Location.Cell),
            kept,
            masses: Splice(masses, tracer => added[tracer].Mass)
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

        T[] Splice<T>(T[] old, Func<int, T> create)
        {
            var spliced = new T[old.Length - dropped.Count + added.Length];
            var start = 0;
            foreach (var (gone, end) in dropped.Append(old.Length).Index())
            {
                old.AsSpan(start..end).CopyTo(spliced.AsSpan(start - gone));
                start = end + 1;
            }

            for (var index = 0; index < added.Length; index++)
                spliced[spliced.Length - added.Length + index] = create(index);
            return spliced;
        }
    }

    internal sealed record Bounds(int Fewest, int Most)
    {
        /// <summary>The number that the inflow aims at.</summary>
        public double Mean => Math.Min(Math.Sqrt((double)Fewest * Most), 4.0 * Fewest);
    }
}
