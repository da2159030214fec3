using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using MQTTnet;
using MQTTnet.Protocol;

namespace FleetTwin.Ingest.Tests.Helpers;

/// <summary>MQTTnet's own client, which shares no connection code with the product.</summary>
internal sealed class StockClient : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentQueue<(string Topic, byte[] Payload)> _received = new();

    public MqttClientConnectResult Connection { get; private set; } = new();

    public bool IsConnected => _client.IsConnected;

    public (string Topic, byte[] Payload)[] Received => [.. _received];

    public static async Task<StockClient> ConnectAsync(int port, Action<MqttClientOptionsBuilder>? configure = null)
    {
        var stock = new StockClient();
        stock._client.ApplicationMessageReceivedAsync += message =>
        {
            stock._received.Enqueue((message.ApplicationMessage.Topic, message.ApplicationMessage.Payload.ToArray()));
            return Task.CompletedTask;
        };
        var options = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port);
        configure?.Invoke(options);
        stock.Connection = await stock._client.ConnectAsync(options.Build());
        return stock;
    }

    public Task<MqttClientPublishResult> PublishAsync(string topic, string payload, bool retain = false, int qos = 1) =>
        PublishAsync(topic, Encoding.UTF8.GetBytes(payload), retain, qos);

    public Task<MqttClientPublishResult> PublishAsync(string topic, byte[] payload, bool retain = false, int qos = 1) =>
        _client.PublishBinaryAsync(topic, payload, (MqttQualityOfServiceLevel)qos, retain);

    public async Task<MqttClientSubscribeResultCode> SubscribeAsync(string filter) =>
        (await _client.SubscribeAsync(filter, MqttQualityOfServiceLevel.AtLeastOnce)).Items.Single().ResultCode;

    public async Task<(string Topic, byte[] Payload)[]> WaitForMessagesAsync(int count)
    {
        await Eventually.HoldsAsync($"{count} messages", () => _received.Count >= count);
        return Received;
    }

    public Task DisconnectAsync() => _client.DisconnectAsync();

    /// <summary>Drops the connection without a DISCONNECT.</summary>
    public void Dispose() => _client.Dispose();
}
