using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>Compositions as fields on the mesh, as laws see them. Immutable.</summary>
internal sealed class CompositionFields(Composition[] compositions, Field[] fields)
{
    public static CompositionFields None { get; } = new([], []);

    public IReadOnlyList<Composition> Compositions => compositions;

    /// <summary>Those that the user has defined.</summary>
    public IEnumerable<Composition> Own => compositions.Where(composition => !composition.IsHidden);

    /// <summary>Numbers that go with the hidden ones, by their names in files.</summary>
    public ImmutableDictionary<string, double> Scalars { get; init; } = [];

    public Field this[Composition composition] => fields[composition.IndexIn(compositions)];

    /// <summary>The same compositions with other fields, each made from a composition and its index.</summary>
    public CompositionFields Map(Func<Composition, int, Field> field) =>
        new(compositions, [.. compositions.Select(field)]) { Scalars = Scalars };

    public CompositionFields With(ImmutableDictionary<string, double> scalars) =>
        new(compositions, fields) { Scalars = scalars };
}
