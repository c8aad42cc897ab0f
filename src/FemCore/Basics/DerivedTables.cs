using System.Collections.Concurrent;

namespace FemCore;

/// <summary>
/// Tables that follow from an immutable object, which keeps them for as long as it lives. Two threads may make the same
/// table at once, but all get the same one.
/// </summary>
internal sealed class DerivedTables
{
    private readonly ConcurrentDictionary<object, object> tables = new(concurrencyLevel: 1, capacity: 4);

    public T Get<T>(object key, Func<T> make)
        where T : class => (T)(tables.TryGetValue(key, out var known) ? known : tables.GetOrAdd(key, make()));
}
