namespace Geodynamics;

/// <summary>One of the fields that a model solves for. Two are the same if their keys are.</summary>
/// <param name="Text">Its name for users.</param>
/// <param name="Key">Its name in checkpoints.</param>
internal sealed record FieldName(string Text, string Key)
{
    public static FieldName Temperature { get; } = new("temperature", "temperature");

    /// <summary>What the Stokes method solves for: the stream function, or for Taylor–Hood (u_x, u_y, P).</summary>
    public static FieldName Flow { get; } = new("flow", "flow");

    /// <summary>The full pressure, if laws read it.</summary>
    public static FieldName Pressure { get; } = new("pressure", "pressure");

    /// <summary>The unknowns that are one number each, as one field with a value for each of its members.</summary>
    public static FieldName Scalars { get; } = new("scalars", "scalars");

    /// <summary>The names of those numbers.</summary>
    public string[] Members { get; init; } = [];

    /// <summary>Whether it is a user's transported field.</summary>
    public bool IsOwn { get; private init; }

    /// <summary>Its name in a sentence.</summary>
    public string Noun => IsOwn ? $"the field '{Text}'" : $"the {Text}";

    /// <summary>That of a user's transported field.</summary>
    public static FieldName Of(string name) => new(name, $"field_{Uri.EscapeDataString(name)}_") { IsOwn = true };

    public bool Equals(FieldName? other) => Key == other?.Key;

    public override int GetHashCode() => Key.GetHashCode(StringComparison.Ordinal);
}
