namespace FemCore;

/// <summary>
/// Coordinates for a graph that came without any, from the distances to four nodes that lie far apart.
/// </summary>
internal static class GraphLayout
{
    public static Vector2D[] Of(Groups neighbours)
    {
        var positions = new Vector2D[neighbours.Count];
        var placed = new bool[neighbours.Count];
        var distances = new int[5][];
        for (var sweep = 0; sweep < distances.Length; sweep++)
            Array.Fill(distances[sweep] = new int[neighbours.Count], -1);
        var west = distances[1];
        var east = distances[2];
        var south = distances[3];
        var north = distances[4];
        var offset = 0;
        for (var seed = 0; seed < positions.Length; seed++)
        {
            if (placed[seed])
                continue;
            var piece = Sweep(neighbours, seed, distances[0]);
            var diameter = east[Sweep(neighbours, Sweep(neighbours, piece[^1], west)[^1], east)[^1]];
            Sweep(neighbours, piece.MaxBy(node => Math.Min(west[node], east[node])), south);
            Sweep(neighbours, piece.MaxBy(node => south[node] + Math.Min(west[node], east[node])), north);
            foreach (var node in piece)
            {
                positions[node] = (offset + diameter + west[node] - east[node], south[node] - north[node]);
                placed[node] = true;
            }
            offset += 4 * diameter + 1;
        }

        return positions;
    }

    /// <summary>A breadth-first search, which lists the nodes of one piece by rising distance.</summary>
    private static List<int> Sweep(Groups neighbours, int start, int[] distances)
    {
        List<int> found = [start];
        distances[start] = 0;
        for (var head = 0; head < found.Count; head++)
        {
            foreach (var neighbour in neighbours[found[head]])
            {
                if (distances[neighbour] >= 0)
                    continue;
                distances[neighbour] = distances[found[head]] + 1;
                found.Add(neighbour);
            }
        }

        return found;
    }
}
