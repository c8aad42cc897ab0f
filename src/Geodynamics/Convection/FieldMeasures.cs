using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>Measures of fields at their dofs, by which the drivers steer.</summary>
internal static class FieldMeasures
{
    public static double Size(this Field field) => Math.Abs(TensorPrimitives.MaxMagnitude(field.Coefficients));

    public static double Dot(this Field first, Field second) => TensorPrimitives.Dot(first.Coefficients, second.Coefficients);
}
