namespace FemCore;

/// <summary>Straight lines, cut wherever they meet, so that the pieces share nothing but their ends.</summary>
internal sealed class LineNetwork
{
    private readonly double tolerance;

    /// <summary>Points that are closer than the tolerance become one. The nodes start with the lines' starts.</summary>
    public LineNetwork(IReadOnlyList<(Vector2D Start, Vector2D End)> lines, double tolerance)
    {
        this.tolerance = tolerance;
        foreach (var point in lines.Select(line => line.Start).Concat(lines.Select(line => line.End)))
            AddNode(point);
        foreach (var (index, line) in lines.Index())
        {
            foreach (var other in lines.Take(index))
                AddCrossing(line, other);
        }
        Pieces = [.. lines.Select(Cut)];
    }

    public List<Vector2D> Nodes { get; } = [];

    /// <summary>For each line, its pieces between nodes, with the lower node first.</summary>
    public (int Start, int End)[][] Pieces { get; }

    private void AddNode(Vector2D point)
    {
        if (!Nodes.Exists(node => (node - point).Length <= tolerance))
            Nodes.Add(point);
    }

    private void AddCrossing((Vector2D Start, Vector2D End) first, (Vector2D Start, Vector2D End) second)
    {
        var along = first.End - first.Start;
        var turn = along.Cross(second.End - second.Start);
        var onFirst = (second.Start - first.Start).Cross(second.End - second.Start) / turn;
        var onSecond = (second.Start - first.Start).Cross(along) / turn;
        if (onFirst is > 0 and < 1 && onSecond is > 0 and < 1 && Math.Abs(turn) > tolerance * along.Length)
            AddNode(first.Start + onFirst * along);
    }

    private (int Start, int End)[] Cut((Vector2D Start, Vector2D End) line)
    {
        var length = (line.End - line.Start).Length;
        var direction = (line.End - line.Start) / length;
        int[] met =
        [
            .. from node in Enumerable.Range(0, Nodes.Count)
            let offset = Nodes[node] - line.Start
            let distance = offset.Dot(direction)
            where
                Math.Abs(offset.Cross(direction)) <= tolerance
                && distance >= -tolerance
                && distance <= length + tolerance
            orderby distance
            select node,
        ];
        return [.. met.Zip(met.Skip(1), (start, end) => (Math.Min(start, end), Math.Max(start, end)))];
    }
}
