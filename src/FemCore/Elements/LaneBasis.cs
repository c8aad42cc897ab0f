namespace FemCore;

/// <summary>
/// Some parts of an element's basis at fixed points, as a matrix with a row for each part at each point. It takes nodal
/// values to derivatives in the reference coordinates, and its transpose takes fluxes back to the nodes.
/// </summary>
internal sealed class LaneBasis
{
    private readonly double[] entries;
    private LaneMatrix[]? atPoints;

    public LaneBasis(LagrangeElement element, PointSet points, JetParts parts)
    {
        Parts = parts;
        var places = LaneJet.PlacesOf(parts);
        Width = places.Length;
        PointCount = points.Count;
        Rows = Width * points.Count;

        // By function, and then by row.
        entries = new double[element.Count * Rows];
        var table = points.Table(element);
        for (var entry = 0; entry < entries.Length; entry++)
        {
            var (function, row) = Math.DivRem(entry, Rows);
            var jet = table[function, row / Width];
            ReadOnlySpan<double> numbers = [jet.Value, jet.X, jet.Y, jet.XX, jet.XY, jet.YY];
            entries[entry] = numbers[places[row % Width]];
        }

        FromDifferences = new LaneMatrix(Rows, element.Count - 1, (row, node) => entries[(node + 1) * Rows + row]);
        ToNodes = new LaneMatrix(element.Count, Rows, (node, row) => entries[node * Rows + row]);
    }

    public JetParts Parts { get; }

    /// <summary>The number of rows at each point.</summary>
    public int Width { get; }

    public int PointCount { get; }

    public int Rows { get; }

    /// <summary>For each point, the matrix with a row for each function and a column for each part.</summary>
    public LaneMatrix[] AtPoints => atPoints ??= [.. Enumerable.Range(0, PointCount).Select(At)];

    /// <summary>
    /// It acts on the differences from the first node, whose derivatives lose fewer digits than those of the values.
    /// </summary>
    public LaneMatrix FromDifferences { get; }

    public LaneMatrix ToNodes { get; }

    private LaneMatrix At(int point) =>
        new(entries.Length / Rows, Width, (node, part) => entries[node * Rows + point * Width + part]);
}
