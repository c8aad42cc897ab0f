namespace Geodynamics;

/// <summary>A way to make a field of the values that tracers carry. Either stays within those values.</summary>
public enum Projection
{
    /// <summary>The mean in each cell, which is of first order.</summary>
    CellMean,

    /// <summary>
    /// The least-squares plane in each cell, flattened until it lies within the values nearby. It is of second order.
    /// </summary>
    BoundedLinear,
}
