namespace FemCore;

/// <summary>A place in a mesh.</summary>
/// <param name="Cell">The index of the cell.</param>
/// <param name="Reference">The coordinates in the <see cref="ReferenceTriangle"/>.</param>
public readonly record struct Location(int Cell, Vector2D Reference);
