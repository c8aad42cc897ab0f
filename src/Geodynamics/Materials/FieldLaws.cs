namespace Geodynamics;

/// <summary>The laws of a user's field S, in capacity · DS/Dt = div(conductivity ∇S) + source.</summary>
/// <param name="Name">The field.</param>
internal sealed record FieldLaws(FieldName Name)
{
    /// <summary>The density of an anelastic flow, or null for 1.</summary>
    public MaterialProperty? Capacity { get; init; }

    /// <summary>The diffusivity times the capacity.</summary>
    public required MaterialProperty Conductivity { get; init; }

    /// <summary>The user's source times the capacity, or null for none.</summary>
    public MaterialProperty? Source { get; init; }

    /// <summary>The typical size of the field, or 0 if nothing tells it.</summary>
    public double Scale { get; init; }

    /// <summary>The composition that the field stands for, if any.</summary>
    public Composition? Composition { get; init; }
}
