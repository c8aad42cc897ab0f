namespace Geodynamics;

// The low priority keeps older programs, which index by a target-typed composition, unambiguous.
public readonly partial struct MaterialState
{
    /// <summary>The value of one of the model's fields.</summary>
    [OverloadResolutionPriority(-1)]
    public double this[TransportedField field] => table.ReadFields().FieldNamed(field.Name).Value(Point);

    /// <summary>The gradient of one of the model's fields.</summary>
    public Vector2D GradientOf(TransportedField field) => table.Gradient(field.Key, Point);
}

public readonly partial struct TracerState
{
    /// <summary>The value of one of the model's fields.</summary>
    [OverloadResolutionPriority(-1)]
    public double this[TransportedField field] => Fields.FieldNamed(field.Name).Value(location);

    /// <summary>The gradient of one of the model's fields.</summary>
    public Vector2D GradientOf(TransportedField field) => Fields.FieldNamed(field.Name).Gradient(Point);
}
