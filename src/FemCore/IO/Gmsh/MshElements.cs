using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>
/// Successive elements of one kind, with the same physical groups and with tags that count up by one.
/// </summary>
/// <param name="Type">Their kind.</param>
/// <param name="Groups">Their physical tags.</param>
/// <param name="First">The index of the first among all elements.</param>
/// <param name="FirstTag">Its number in the file.</param>
/// <param name="FirstNode">Where its nodes start among those of all elements.</param>
internal sealed record MshRun(MshElementType Type, int[] Groups, int First, long FirstTag, int FirstNode)
{
    public int End { get; set; } = First;
}

/// <summary>The elements of one dimension, kept by runs, since a large mesh has few.</summary>
internal sealed class MshElements
{
    private readonly List<int> nodes = [];
    private readonly List<int> positions = [];

    public List<MshRun> Runs { get; } = [];

    public int Count => positions.Count;

    /// <summary>The nodes of all elements, as indices into <see cref="MshContents.Nodes"/>.</summary>
    public ReadOnlySpan<int> AllNodes => CollectionsMarshal.AsSpan(nodes);

    public void Expect(int elements, int nodeCount)
    {
        positions.EnsureCapacity(Count + elements);
        nodes.EnsureCapacity(nodes.Count + nodeCount);
    }

    /// <summary>Adds an element that stands at a byte of the file.</summary>
    public void Add(MshElementType type, long tag, int[] groups, ReadOnlySpan<int> ownNodes, int position)
    {
        if (
            Runs is not [.., var run]
            || !ReferenceEquals(run.Type, type)
            || run.Groups != groups
            || tag != run.FirstTag + Count - run.First
        )
            Runs.Add(run = new MshRun(type, groups, Count, tag, nodes.Count));
        foreach (var node in ownNodes)
            nodes.Add(node);
        positions.Add(position);
        run.End++;
    }

    public ReadOnlySpan<int> NodesOf(MshRun run, int element) =>
        AllNodes.Slice(run.FirstNode + (element - run.First) * run.Type.Nodes, run.Type.Nodes);

    /// <summary>Where an element stands, for a message.</summary>
    public (long Tag, int Position) Find(int element)
    {
        var run = Runs.First(candidate => element < candidate.End);
        return (run.FirstTag + element - run.First, positions[element]);
    }
}
