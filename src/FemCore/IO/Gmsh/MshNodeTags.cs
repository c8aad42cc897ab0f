namespace FemCore;

/// <summary>
/// Numbers the nodes in the order of the file. Their tags mostly count up by one, and for as long as they do, no table
/// is needed.
/// </summary>
internal sealed class MshNodeTags
{
    private readonly Dictionary<long, int> irregular = [];
    private long first;
    private int regular;

    /// <summary>The node with a tag, or −1.</summary>
    public int this[long tag] =>
        (ulong)(tag - first) < (ulong)regular ? (int)(tag - first) : irregular.GetValueOrDefault(tag, -1);

    /// <summary>Gives the next number to a new tag.</summary>
    public void Add(long tag)
    {
        first = regular == 0 ? tag : first;
        if (irregular.Count == 0 && tag == first + regular)
            regular++;
        else
            irregular.Add(tag, regular + irregular.Count);
    }
}
