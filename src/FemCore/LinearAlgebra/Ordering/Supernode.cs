namespace FemCore;

/// <summary>Nodes of a graph that are eliminated together, after those of the children.</summary>
internal sealed class Supernode(int[] nodes, int[] border, List<Supernode> children, int weight, int borderWeight)
{
    // What a separate front costs, in stored zeros: a part of its update, which must be added to the parent, and the
    // fixed cost of opening it.
    private const double ZerosPerUpdateEntry = 0.03;
    private const double ZerosPerFront = 16;

    public int[] Nodes { get; private set; } = nodes;

    /// <summary>The later nodes that this one and its descendants touch.</summary>
    public int[] Border => border;

    public List<Supernode> Children => children;

    public int Weight { get; private set; } = weight;

    public int BorderWeight => borderWeight;

    /// <summary>
    /// Takes in each child whose separate front would cost more than the zeros that the union stores.
    /// </summary>
    public void AbsorbSmallChildren()
    {
        foreach (var child in children.ToArray())
        {
            var zeros = (double)child.Weight * (Weight + BorderWeight - child.BorderWeight);
            if (zeros > ZerosPerUpdateEntry * child.BorderWeight * child.BorderWeight + ZerosPerFront)
                continue;
            Nodes = [.. child.Nodes, .. Nodes];
            Weight += child.Weight;
            children.Remove(child);
            children.AddRange(child.Children);
        }
    }
}
