namespace Geodynamics;

// The ways to place tracers.
public sealed partial class Tracers
{
    // A mass, and a position and a cell before a step and after it.
    private const double BytesPerTracer = 48;

    /// <summary>Tracers at given positions. Those in a cell share its mass.</summary>
    /// <exception cref="ArgumentException">One is outside the mesh; the message names it.</exception>
    public static Tracers At(Mesh mesh, IEnumerable<Vector2D> positions)
    {
        Vector2D[] all = [.. positions];
        var cells = FindCells(mesh, all);
        return Array.IndexOf(cells, -1) is var outside and >= 0
            ? throw new ArgumentException(
                Invariant($"Tracer {outside} at {all[outside]} is outside the mesh."),
                nameof(positions)
            )
            : Seeded(mesh, all, cells, SharesOfCells(mesh, cells, density: null));
    }

    /// <summary>
    /// Tracers at the centres of a lattice over the mesh's bounding box, row by row. Those outside the mesh are left
    /// out.
    /// </summary>
    public static Tracers OnLattice(Mesh mesh, int columns, int rows)
    {
        Require.AboveZero(columns, nameof(columns));
        Require.Within(rows, 1, Array.MaxLength / columns, nameof(rows));
        RequireRoom((long)columns * rows);
        var box = Box.Around([.. Enumerable.Range(0, mesh.Cells.Count).SelectMany(mesh.CellNodes)]);
        var (width, height) = box.Size;
        Vector2D[] all =
        [
            .. Enumerable
                .Range(0, columns * rows)
                .Select(index =>
                    box.Lower + (width * (index % columns + 0.5) / columns, height * (index / columns + 0.5) / rows)
                ),
        ];
        var cells = FindCells(mesh, all);
        int[] inside = [.. cells.Where(cell => cell >= 0)];
        return Seeded(mesh, [.. all.Where((_, index) => cells[index] >= 0)], inside, EvenShares(mesh, inside.Length));
    }

    /// <summary>Tracers spread uniformly at random. The same seed gives the same positions.</summary>
    public static Tracers AtRandom(Mesh mesh, int count, int seed)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        RequireRoom(count);
        var random = new Random(seed);
        var total = 0.0;
        double[] cumulativeAreas = [.. mesh.CellAreas.Select(area => total += area)];
        int[] cells =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Array.BinarySearch(cumulativeAreas, total * random.NextDouble()))
                .Select(found => found < 0 ? ~found : found)
                .Order(),
        ];
        return Seeded(mesh, Array.ConvertAll(cells, Draw), cells, EvenShares(mesh, count));

        // Rejection evens out the stretching of a curved cell.
        Vector2D Draw(int cell)
        {
            while (true)
            {
                var at = new Location(cell, (random.NextDouble(), random.NextDouble()));
                var stretch = mesh.Jacobian(at).Determinant;
                if (
                    at.Reference.X + at.Reference.Y < 1
                    && (mesh.GeometryOrder == 1 || 4 * mesh.CellAreas[cell] * random.NextDouble() < stretch)
                )
                    return mesh.Position(at);
            }
        }
    }

    /// <summary>The same even pattern in every cell, which suits a graded mesh.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="perCell">The number in each cell, which is rounded up to a square.</param>
    public static Tracers InCells(Mesh mesh, int perCell)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(perCell, 1);
        RequireRoom((long)perCell * mesh.Cells.Count);
        var pattern = Pattern(perCell);
        Location[] places =
        [
            .. Enumerable
                .Range(0, mesh.Cells.Count)
                .SelectMany(cell => pattern.Select(place => new Location(cell, place))),
        ];
        var cells = Array.ConvertAll(places, place => place.Cell);
        return Seeded(mesh, Array.ConvertAll(places, mesh.Position), cells, SharesOfCells(mesh, cells, density: null));
    }

    private static Tracers Seeded(Mesh mesh, Vector2D[] positions, int[] cells, double[] masses) =>
        new(mesh, positions, cells, masses, [], []) { IsAsSeeded = true };

    private static double[] EvenShares(Mesh mesh, int count) => [.. Enumerable.Repeat(mesh.Area / count, count)];

    /// <summary>The centroids of at least so many equal parts of the reference triangle.</summary>
    private static Vector2D[] Pattern(int count)
    {
        var rows = (int)Math.Ceiling(Math.Sqrt(count));
        var centroids =
            from row in Enumerable.Range(0, rows)
            from part in Enumerable.Range(0, 2 * (rows - row) - 1)
            select (new Vector2D(part / 2, row) + (1 + part % 2) * ReferenceTriangle.Centroid) / rows;
        return [.. centroids];
    }

    private static void RequireRoom(long count) =>
        Capacity.RequireMemory(BytesPerTracer * count, Invariant($"A set of {count:N0} tracers"));

    private static int[] FindCells(Mesh mesh, Vector2D[] positions)
    {
        var cells = new int[positions.Length];
        Parallelism.ForEach(cells.Length, TracersPerTask, index =>
            cells[index] = mesh.Locate(positions[index])?.Cell ?? -1
        );
        return cells;
    }
}
