namespace Geodynamics;

/// <summary>One of the fields that a model solves for.</summary>
/// <param name="Text">Its name in files.</param>
internal sealed record FieldName(string Text)
{
    public static FieldName Temperature { get; } = new("temperature");

    /// <summary>What the Stokes method solves for: the stream function, or for Taylor–Hood (u_x, u_y, P).</summary>
    public static FieldName Flow { get; } = new("flow");

    /// <summary>The full pressure, if laws read it.</summary>
    public static FieldName Pressure { get; } = new("pressure");
}
