namespace Geodynamics;

/// <summary>What the tracers carry, as fields on the mesh. Immutable.</summary>
internal sealed class CompositionFields(Composition[] compositions, Field[] fields)
{
    public static CompositionFields None { get; } = new([], []);

    public IReadOnlyList<Composition> Compositions => compositions;

    /// <summary>Those that the user has defined.</summary>
    public IEnumerable<Composition> Own => compositions.Where(composition => !composition.IsStress);

    /// <inheritdoc cref="Tracers.ElasticStep"/>
    public double ElasticStep { get; init; } = double.PositiveInfinity;

    public Field this[Composition composition]
    {
        get
        {
            // Laws ask at every point, and Array.IndexOf would compare through a virtual call.
            for (var index = 0; index < compositions.Length; index++)
            {
                if (compositions[index] == composition)
                    return fields[index];
            }

            throw new ArgumentException(
                $"The model's tracers do not carry the composition '{composition.Name}'. Add it with Tracers.Carrying.",
                nameof(composition)
            );
        }
    }

    public static CompositionFields Of(Tracers? tracers)
    {
        if (tracers is null)
            return None;
        Composition[] read = [.. tracers.Compositions.Where(composition => composition.Role != StressRole.Kept)];
        return new CompositionFields(read, Array.ConvertAll(read, tracers.Project))
        {
            ElasticStep = tracers.ElasticStep,
        };
    }
}
