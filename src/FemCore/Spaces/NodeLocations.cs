namespace FemCore;

/// <summary>
/// Where the nodes of a space lie in another mesh, so that many fields can be carried over after one search.
/// </summary>
internal sealed class NodeLocations
{
    // The cells that hold a node; and for each node, which of those it is in, and where.
    private readonly List<int> cells = [];
    private readonly int[] holders;
    private readonly Vector2D[] references;

    public NodeLocations(Vector2D[] positions, Mesh source)
        : this(Search(positions, source), source) { }

    public NodeLocations(Location[] places, Mesh source)
    {
        holders = Array.ConvertAll(places, place => place.Cell);
        references = Array.ConvertAll(places, place => place.Reference);
        var numbers = new int[source.Cells.Count];
        foreach (ref var holder in holders.AsSpan())
        {
            if (numbers[holder] == 0)
            {
                cells.Add(holder);
                numbers[holder] = cells.Count;
            }

            holder = numbers[holder] - 1;
        }
    }

    /// <summary>The values at the nodes of a scalar field on the other mesh.</summary>
    public double[] Sample(Field field)
    {
        var polynomials = field.Expand(cells);
        var values = Transient.Allocate<double>(holders.Length);
        Parallelism.ForEach(values.Length, 8192, node =>
            values[node] = polynomials.Value(holders[node], references[node]).X
        );
        return values;
    }

    private static Location[] Search(Vector2D[] positions, Mesh source)
    {
        var places = new Location[positions.Length];
        Parallelism.For(positions.Length, 4096, (start, end) =>
        {
            // Successive nodes mostly lie close together.
            for (var node = start; node < end; node++)
                places[node] = source.NearestFrom(node == start ? 0 : places[node - 1].Cell, positions[node]);
        });
        return places;
    }
}
