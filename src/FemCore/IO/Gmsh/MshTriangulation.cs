using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>The triangles of an MSH file's faces, with quadrilaterals cut in two.</summary>
internal sealed class MshTriangulation
{
    private readonly Vector2D[] points;
    private readonly int[] corners;
    private readonly Dictionary<(int, int, int), int>? known;
    private int count;

    /// <summary>With <paramref name="mergeRepeats"/>, a triangle that is listed again only joins more groups.</summary>
    public MshTriangulation(MshElements faces, Vector2D[] points, bool mergeRepeats)
    {
        var most = faces.Runs.Sum(run => (run.End - run.First) * (run.Type.Corners - 2));
        this.points = points;
        corners = GC.AllocateUninitializedArray<int>(3 * most);
        known = mergeRepeats ? new(most) : null;
        Faces = new List<int>(most);
        foreach (var run in faces.Runs)
        {
            var regions = Array.ConvertAll(run.Groups, group =>
                Regions.GetValueOrDefault(group) ?? (Regions[group] = new List<int>(run.End - run.First))
            );
            for (var face = run.First; face < run.End; face++)
            {
                var nodes = faces.NodesOf(run, face);
                var start = run.Type.Corners == 3 ? 0 : BetterDiagonal(nodes);
                for (var half = 0; half < run.Type.Corners - 2; half++)
                {
                    var cell = Add(face, nodes[start], nodes[start + half + 1], nodes[(start + half + 2) % 4]);
                    foreach (var region in regions)
                        region.Add(cell);
                }
            }
        }

        Corners = count == most ? corners : corners[..(3 * count)];
    }

    /// <summary>Three nodes for each cell.</summary>
    public int[] Corners { get; }

    /// <summary>The face that each cell comes from.</summary>
    public List<int> Faces { get; }

    public SortedDictionary<int, List<int>> Regions { get; } = [];

    private int Add(int face, int a, int b, int c)
    {
        if (known is not null)
        {
            var lowest = Math.Min(a, Math.Min(b, c));
            var highest = Math.Max(a, Math.Max(b, c));
            ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(
                known,
                (lowest, a ^ b ^ c ^ lowest ^ highest, highest),
                out var isRepeated
            );
            if (isRepeated)
                return cell;
            cell = count;
        }

        corners[3 * count] = a;
        corners[3 * count + 1] = b;
        corners[3 * count + 2] = c;
        Faces.Add(face);
        return count++;
    }

    private int BetterDiagonal(ReadOnlySpan<int> nodes) =>
        Balance(nodes[0], nodes[1], nodes[2], nodes[3]) >= Balance(nodes[1], nodes[2], nodes[3], nodes[0]) - 1e-9
            ? 0
            : 1;

    /// <summary>
    /// How well the diagonal from a to c cuts a quadrilateral: the product of both triangles' heights over it, negative
    /// if it lies outside.
    /// </summary>
    private double Balance(int a, int b, int c, int d)
    {
        var diagonal = points[c] - points[a];
        return (points[b] - points[a]).Cross(diagonal)
            / diagonal.LengthSquared
            * (diagonal.Cross(points[d] - points[a]) / diagonal.LengthSquared);
    }
}
