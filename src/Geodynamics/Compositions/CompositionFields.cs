using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>Compositions as fields on the mesh, as laws see them. Immutable, and safe to share between threads.</summary>
internal sealed class CompositionFields(Composition[] compositions, Field[] fields)
{
    public static CompositionFields None { get; } = new([], []);

    public IReadOnlyList<Composition> Compositions => compositions;

    /// <summary>Those that the user has defined.</summary>
    public IEnumerable<Composition> Own => compositions.Where(composition => !composition.IsHidden);

    /// <summary>Numbers that go with the hidden ones, by their names in files.</summary>
    public ImmutableDictionary<string, double> Scalars { get; init; } = [];

    /// <summary>Projects the share of a <see cref="Kind"/>, when a law first asks for it.</summary>
    public Func<Composition, Field>? ProjectKind { get; init; }

    /// <summary>Those that have been asked for, by their names.</summary>
    public ConcurrentDictionary<string, Field> Kinds { get; init; } = [];

    public Field this[Composition composition] =>
        composition.Kind is null
            ? fields[composition.IndexIn(compositions)]
            : Kinds.GetValueOrDefault(composition.Name) ?? Project(composition);

    /// <summary>The same compositions with other fields, each made from a composition and its index, or −1 for a kind.</summary>
    public CompositionFields Map(Func<Composition, int, Field> field) =>
        new(compositions, [.. compositions.Select(field)])
        {
            Scalars = Scalars,
            ProjectKind = ProjectKind is null ? null : kind => field(kind, -1),
        };

    public CompositionFields With(ImmutableDictionary<string, double> scalars) =>
        new(compositions, fields)
        {
            Scalars = scalars,
            ProjectKind = ProjectKind,
            Kinds = Kinds,
        };

    /// <summary>A law may ask from any thread. The one that works must not help with others' loops, which would ask again.</summary>
    private Field Project(Composition kind)
    {
        using var alone = Parallelism.Limit(1);
        lock (Kinds)
            return Kinds.GetOrAdd(kind.Name, _ => ProjectKind!(kind));
    }
}
