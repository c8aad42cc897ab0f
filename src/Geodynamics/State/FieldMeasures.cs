using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>Measures of fields at their dofs, by which the solvers steer.</summary>
internal static class FieldMeasures
{
    public static double Size(this Field field) => Math.Abs(TensorPrimitives.MaxMagnitude(field.Coefficients));

    public static double Range(this Field field) => field.Maximum - field.Minimum;

    public static double Dot(this Field first, Field second) =>
        TensorPrimitives.Dot(first.Coefficients, second.Coefficients);

    public static double Norm(this Field field) => TensorPrimitives.Norm(field.Coefficients);
}
