using System.Runtime.InteropServices;

namespace Geodynamics;

/// <summary>
/// Named arrays of doubles, integers or strings. PureHDF counts a dataset's bytes in 32 bits, so a long array is kept
/// in parts: NAME, NAME.1, NAME.2 and so on.
/// </summary>
/// <param name="entriesPerPart">The most that one dataset holds.</param>
internal sealed class Archive(int entriesPerPart = 1 << 25)
{
    /// <summary>By path, in the order in which the checksum takes them.</summary>
    public SortedDictionary<string, Dataset> Datasets { get; } = new(StringComparer.Ordinal);

    /// <summary>Stores an array, as a table if it has several columns. An empty one is left out.</summary>
    public void Set<T>(string name, IEnumerable<T> values, int columns = 1)
    {
        var wholeRows = Math.Max(1, entriesPerPart / columns) * columns;
        foreach (var (part, entries) in values.Chunk(wholeRows).Index())
            Datasets[PathOf(name, part)] = new Dataset(entries, columns);
    }

    public void SetPoints(string name, IEnumerable<Vector2D> points)
    {
        foreach (var (part, entries) in points.Chunk(Math.Max(1, entriesPerPart / 2)).Index())
            Datasets[PathOf(name, part)] = new Dataset(
                MemoryMarshal.Cast<Vector2D, double>(entries).ToArray(),
                Columns: 2
            );
    }

    public bool Has(string name) => Datasets.ContainsKey(name);

    /// <summary>An array of a given length, or else of any whole number of rows.</summary>
    /// <exception cref="InvalidDataException">It has another size or type.</exception>
    public T[] Get<T>(string name, int? length = null, int columns = 1)
    {
        var values = Parts<T>(name).SelectMany(part => part).ToArray();
        Require(name, values.Length == (length ?? values.Length) && values.Length % columns == 0);
        return values;
    }

    /// <summary>An array with one entry for each numbered member of a group.</summary>
    public T[] GetIndex<T>(string name, string group)
    {
        var entries = Get<T>(name);
        Require(
            name,
            !Datasets.Keys.Any(key => key.StartsWith(Invariant($"{group}/{entries.Length}"), StringComparison.Ordinal))
        );
        return entries;
    }

    public T Single<T>(string name) => Get<T>(name, length: 1)[0];

    /// <summary>A value that older files lack.</summary>
    public T Single<T>(string name, T otherwise) => Has(name) ? Single<T>(name) : otherwise;

    /// <summary>The time of the stored state, which is that of its event if it ends on one.</summary>
    public double GetTime() => Single("history/event", Get<double>("history/times")[0]);

    public Vector2D[] GetPoints(string name) =>
        MemoryMarshal.Cast<double, Vector2D>(Get<double>(name, columns: 2)).ToArray();

    /// <summary>Refuses an array that does not go with the others.</summary>
    public static void Require(string name, bool fits)
    {
        if (!fits)
            throw new InvalidDataException(
                $"The checkpoint's '{name}' does not have the size or the values that the rest needs."
            );
    }

    /// <summary>The parts of an array, for one that may be too long to join.</summary>
    public IEnumerable<T[]> Parts<T>(string name)
    {
        for (var part = 0; Datasets.TryGetValue(PathOf(name, part), out var dataset); part++)
        {
            Require(name, dataset.Values is T[]);
            yield return (T[])dataset.Values;
        }
    }

    private static string PathOf(string name, int part) => part == 0 ? name : Invariant($"{name}.{part}");
}

/// <summary>The values of one HDF5 dataset, row after row.</summary>
internal sealed record Dataset(Array Values, int Columns);
