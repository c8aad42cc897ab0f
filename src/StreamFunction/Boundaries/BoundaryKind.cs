namespace StreamFunction;

/// <summary>The kinds of boundary condition. Where two meet at a node of a velocity, the earlier prevails.</summary>
internal enum BoundaryKind
{
    NoSlip,
    Sliding,
    Velocity,
    NormalVelocity,
    FreeSlip,
    TangentialVelocity,
    Traction,
}
