namespace Geodynamics;

// The low priority keeps older programs, which index by a target-typed composition, unambiguous.
public readonly partial struct MaterialState
{
    /// <summary>The value of one of the model's scalars.</summary>
    [OverloadResolutionPriority(-1)]
    public double this[ScalarUnknown scalar] => table.ReadFields().ScalarNamed(scalar.Name);
}

public readonly partial struct TracerState
{
    /// <summary>The value of one of the model's scalars.</summary>
    [OverloadResolutionPriority(-1)]
    public double this[ScalarUnknown scalar] => Fields.ScalarNamed(scalar.Name);
}

public sealed partial class ConvectionState
{
    /// <summary>The value of one of the model's scalars.</summary>
    [OverloadResolutionPriority(-1)]
    public double this[ScalarUnknown scalar] => History.Present.ScalarNamed(scalar.Name);
}
