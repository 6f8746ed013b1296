# HTTP, and MCData's upload and download. HTTP of other applications is not judged.
format: mcverdict-rules/1

core:
  http/syntax: {finding: An HTTP message breaks its grammar, message: HTTP, problems: malformed, source: RFC 9112 2 to 7}
  http/irregular:
    {finding: An HTTP message is readable but irregular, message: HTTP, problems: remark, basis: impl, source: RFC 9112 2}

  http/host:
    finding: An HTTP/1.1 request has no Host
    message: HTTP request
    if: {version: HTTP/1.1}
    rows: {header/Host: present}
    source: RFC 9112 3.2
  http/host-of-target:
    finding: Host is not the authority of the request's target
    message: HTTP request
    if: {header/Host: present, flow/target-authority: present}
    rows: {header/Host: {one-of: [{same-as: flow/target-authority}]}}
    source: RFC 9112 3.2
  http/no-content:
    finding: A 1xx or 204 has Content-Length or Transfer-Encoding
    message: [HTTP 1xx, HTTP 204]
    rows: {header/Content-Length: absent, header/Transfer-Encoding: absent}
    source: RFC 9110 8.6, RFC 9112 6.1
  http/content-type:
    finding: A body has no Content-Type
    message: HTTP
    if: {body: present}
    rows: {header/Content-Type: present}
    basis: should
    source: RFC 9110 8.3
    except-ss: true
  http/401-challenge:
    finding: A 401 has no challenge in WWW-Authenticate
    message: HTTP 401
    rows: {header/WWW-Authenticate: present}
    source: RFC 9110 15.5.2
  http/405-allow: {finding: A 405 has no Allow, message: HTTP 405, rows: {header/Allow: present}, source: RFC 9110 15.5.6}
  http/206-range:
    finding: A 206 with one part has no Content-Range
    message: HTTP 206
    if: {header/Content-Type: {none-of: [multipart/byteranges], optional: true}}
    rows: {header/Content-Range: present}
    source: RFC 9110 15.3.7.1

  fd/upload-method:
    finding: An upload is not a POST
    message: HTTP request
    if: &upload {flow/procedure: upload}
    rows: {method: POST}
    source: TS 24.282 10.2.2.1 item 2
  fd/upload-token:
    finding: An upload has no bearer token in Authorization
    message: HTTP request
    from: client
    if: *upload
    rows: {header/Authorization: Bearer}
    source: TS 24.282 10.2.2.1
  fd/upload-tls:
    finding: An upload is not in TLS, unless the capture was made behind a TLS terminator
    message: HTTP request
    from: client
    if: *upload
    rows: {transport: TLS}
    source: TS 24.282 10.2.2.1
    severity: warning
    in-check: "off"
  fd/upload-parts:
    finding: An upload is not multipart/mixed with an MCData-Info part and an application/octet-stream part
    message: HTTP request
    if: *upload
    rows: {header/Content-Type: multipart/mixed, body/mcdata-info: present, body/octet-stream: present}
    source: TS 24.282 10.2.2.1 items 4 to 8
  fd/upload-info:
    finding: The MCData-Info of an upload lacks its request type or the calling user
    message: HTTP request
    if: *upload
    rows:
      body/mcdata-info/mcdata-Params/request-type: {one-of: [one-to-one-fd, group-fd]}
      body/mcdata-info/mcdata-Params/mcdata-calling-user-id: present
    source: TS 24.282 10.2.2.1 items 5 and 6
  fd/upload-group:
    finding: The upload of a group file does not name the group
    message: HTTP request
    if: {body/mcdata-info/mcdata-Params/request-type: group-fd}
    rows: {body/mcdata-info/mcdata-Params/mcdata-request-uri: present}
    source: TS 24.282 10.2.2.1 item 6
  fd/upload-length:
    finding: The file's part has no Content-Length, or one that is not the file's size
    message: HTTP request
    if: {flow/procedure: upload, body/octet-stream: {count: 1}}
    rows: {body/octet-stream/header/Content-Length: {same-as: body/octet-stream/size}}
    source: TS 24.282 10.2.2.1 item 8
    in-check: "off"
  fd/upload-location:
    finding: The 201 to an upload has no Location
    message: HTTP 201
    if: *upload
    rows: {header/Location: present}
    source: TS 24.282 10.2.2.1
  fd/upload-status:
    finding: An upload is accepted with another status than 201
    message: HTTP 2xx
    if: *upload
    rows: {status: 201}
    basis: impl
    source: TS 24.282 10.2.2.2
    in-check: "off"
  fd/download-token:
    finding: A download has no bearer token in Authorization
    message: HTTP GET
    from: client
    if: {flow/procedure: download}
    rows: {header/Authorization: Bearer}
    basis: impl
    source: TS 24.282 10.2.3
    in-check: "off"
