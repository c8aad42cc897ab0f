using System.Text.Json.Serialization;

namespace Benchmarks;

/// <summary>The JSON in a checkpoint's notes, without the reflection that a native program lacks.</summary>
[JsonSerializable(typeof(RunSettings))]
[JsonSerializable(typeof(List<double[]>), TypeInfoPropertyName = "Series")]
internal sealed partial class Notes : JsonSerializerContext;
