namespace Geodynamics;

/// <summary>What the tracers carry, as fields on the mesh. Immutable.</summary>
internal sealed class CompositionFields(Composition[] compositions, Field[] fields)
{
    public static CompositionFields None { get; } = new([], []);

    public IReadOnlyList<Composition> Compositions => compositions;

    public Field this[Composition composition] =>
        Array.IndexOf(compositions, composition) is var index and >= 0
            ? fields[index]
            : throw new ArgumentException(
                $"The model's tracers do not carry the composition '{composition.Name}'. Add it with Tracers.Carrying.",
                nameof(composition)
            );

    public static CompositionFields Of(Tracers? tracers) =>
        tracers is null
            ? None
            : new CompositionFields([.. tracers.Compositions], [.. tracers.Compositions.Select(tracers.Project)]);
}
