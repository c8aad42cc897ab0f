namespace FemCore;

/// <summary>
/// Some parts of an element's basis at fixed points, as a matrix with a row for each part at each point. It takes nodal
/// values to derivatives in the reference coordinates, and its transpose takes fluxes back to the nodes.
/// </summary>
internal sealed class LaneBasis
{
    public LaneBasis(LagrangeElement element, PointSet points, JetParts parts)
    {
        Parts = parts;
        var places = LaneJet.PlacesOf(parts);
        Width = places.Length;
        Rows = Width * points.Count;
        Entries = new double[element.Count * Rows];
        var table = points.Table(element);
        for (var entry = 0; entry < Entries.Length; entry++)
        {
            var (function, row) = Math.DivRem(entry, Rows);
            var jet = table[function, row / Width];
            ReadOnlySpan<double> numbers = [jet.Value, jet.X, jet.Y, jet.XX, jet.XY, jet.YY];
            Entries[entry] = numbers[places[row % Width]];
        }

        FromDifferences = new LaneMatrix(Rows, element.Count - 1, (row, node) => Entries[(node + 1) * Rows + row]);
        ToNodes = new LaneMatrix(element.Count, Rows, (node, row) => Entries[node * Rows + row]);
    }

    public JetParts Parts { get; }

    /// <summary>The number of rows at each point.</summary>
    public int Width { get; }

    public int Rows { get; }

    /// <summary>By function, and then by row.</summary>
    public double[] Entries { get; }

    /// <summary>
    /// It acts on the differences from the first node, whose derivatives lose fewer digits than those of the values.
    /// </summary>
    public LaneMatrix FromDifferences { get; }

    public LaneMatrix ToNodes { get; }
}
