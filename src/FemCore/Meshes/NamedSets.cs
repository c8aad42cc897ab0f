namespace FemCore;

/// <summary>Immutable sets of indices with names, in the order in which they were added.</summary>
internal sealed class NamedSets
{
    private readonly string kind;
    private readonly OrderedDictionary<string, int[]> sets;

    public NamedSets(string kind, IEnumerable<KeyValuePair<string, int[]>>? sets = null)
    {
        this.kind = kind;
        this.sets = new OrderedDictionary<string, int[]>(sets ?? [], StringComparer.Ordinal);
        Names = this.sets.Keys.ToArray().AsReadOnly();
    }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The sorted members of a set.</summary>
    public int[] this[string name] =>
        sets.TryGetValue(name, out var members)
            ? members
            : throw new ArgumentException(
                $"The mesh has no {kind} named '{name}'. "
                    + (
                        sets.Count == 0
                            ? "It has none: they come from Gmsh's physical groups, WithBoundary or WithRegion."
                            : $"The known names are '{string.Join("', '", Names)}'."
                    )
            );

    public NamedSets With(string name, IEnumerable<int> members)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return sets.ContainsKey(name)
            ? throw new ArgumentException($"The mesh already has a {kind} named '{name}'.", nameof(name))
            : new NamedSets(kind, [.. sets, new KeyValuePair<string, int[]>(name, Sorted(members))]);
    }

    /// <summary>The same names with other members.</summary>
    public NamedSets Map(Func<int[], IEnumerable<int>> members) =>
        new(kind, sets.Select(set => KeyValuePair.Create(set.Key, Sorted(members(set.Value)))));

    private static int[] Sorted(IEnumerable<int> members)
    {
        var all = members.ToArray();
        var count = 0;
        var rising = 1;
        while (rising < all.Length && all[rising - 1] <= all[rising])
            rising++;
        if (rising < all.Length)
            Array.Sort(all);
        foreach (var member in all)
        {
            if (count == 0 || all[count - 1] != member)
                all[count++] = member;
        }

        return count == all.Length ? all : all[..count];
    }
}
