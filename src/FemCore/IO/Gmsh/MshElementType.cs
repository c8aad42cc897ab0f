namespace FemCore;

/// <summary>A kind of element. Its nodes are the corners, then those along each side, then any inner ones.</summary>
internal sealed record MshElementType(int Corners, int Order, int Nodes)
{
    public const int MostNodes = 25;

    private static readonly Dictionary<int, MshElementType> Known = new()
    {
        [15] = new MshElementType(1, 1, 1),
        [1] = new MshElementType(2, 1, 2),
        [8] = new MshElementType(2, 2, 3),
        [26] = new MshElementType(2, 3, 4),
        [27] = new MshElementType(2, 4, 5),
        [2] = new MshElementType(3, 1, 3),
        [9] = new MshElementType(3, 2, 6),
        [20] = new MshElementType(3, 3, 9),
        [21] = new MshElementType(3, 3, 10),
        [22] = new MshElementType(3, 4, 12),
        [23] = new MshElementType(3, 4, 15),
        [3] = new MshElementType(4, 1, 4),
        [16] = new MshElementType(4, 2, 8),
        [10] = new MshElementType(4, 2, 9),
        [39] = new MshElementType(4, 3, 12),
        [36] = new MshElementType(4, 3, 16),
        [40] = new MshElementType(4, 4, 16),
        [37] = new MshElementType(4, 4, 25),
    };

    public int Dimension => Math.Min(Corners - 1, 2);

    public static MshElementType Of(int code, MshScanner scanner) =>
        Known.GetValueOrDefault(code)
        ?? throw scanner.Error(
            code switch
            {
                (>= 4 and <= 7) or (>= 11 and <= 14) or (>= 17 and <= 19) or (>= 29 and <= 31) or 92 or 93 =>
                    "this is a 3D mesh, with tetrahedra or other solids; only plane meshes are read (gmsh -2)",
                _ => Invariant(
                    $"the element type {code} is not a point, or a line, triangle or quadrilateral of order 1 to 4"
                ),
            }
        );
}
